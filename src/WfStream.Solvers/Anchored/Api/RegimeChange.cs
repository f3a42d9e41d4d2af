namespace WfStream.Solvers.Anchored;

/// <summary>The stream as a whole left its baseline.</summary>
/// <param name="Row">The window's first row in the new regime. It is 0 if the change began in an earlier window.</param>
/// <param name="Fields">The fields that moved, the farthest first. It is empty if only their relations changed.</param>
public sealed record RegimeChange(int Row, IReadOnlyList<MovedField> Fields);

/// <summary>A field's median on each side of a regime change, in its own units.</summary>
/// <param name="Field">The field's index.</param>
/// <param name="Before">Its median in the baseline.</param>
/// <param name="After">Its median since the change.</param>
public readonly record struct MovedField(int Field, double Before, double After);
