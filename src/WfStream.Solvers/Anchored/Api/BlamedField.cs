namespace WfStream.Solvers.Anchored;

/// <summary>One field's part in a rejection, in the record's own units.</summary>
/// <param name="Field">The field's index.</param>
/// <param name="Value">Its value in the record.</param>
/// <param name="UsualLow">The 1st percentile of its usual values.</param>
/// <param name="UsualHigh">The 99th percentile of its usual values.</param>
/// <param name="Share">Its share of the blame, from 0 to 1.</param>
public readonly record struct BlamedField(int Field, double Value, double UsualLow, double UsualHigh, double Share);
