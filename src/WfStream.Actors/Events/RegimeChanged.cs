using Microsoft.Extensions.Logging;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Events;

/// <summary>Most of a stream moved at once. Its records are kept, so this may be the only warning of a fault.</summary>
/// <param name="Offset">Where the change starts.</param>
/// <param name="Fields">The fields that moved, the farthest first.</param>
/// <param name="Group">The group that moved, if the stream is grouped.</param>
/// <param name="BaselineFrozen">Whether the baseline is frozen, so that the change is reported and not learned.</param>
internal sealed record RegimeChanged(long Offset, IReadOnlyList<FieldMove> Fields, string? Group = null, bool BaselineFrozen = false)
    : StreamEvent
{
    /// <summary>What <c>wfstream reject</c> takes. Events from before there was such a command have none.</summary>
    public string? Id { get; init; }

    internal override LogLevel Level => LogLevel.Warning;

    /// <summary>The change with its id, which is the same when the window that found it is cleaned again.</summary>
    public RegimeChanged FoundIn(Window window) => this with
    {
        Id = IncidentId.Of(window.Partition, Offset, window.Records.Span[0].Timestamp, window.Lease.Rewinds, kind: "/regime"),
    };

    public override string Describe() =>
        DescribeAt($"offset {Offset}")
            + (Id is null || BaselineFrozen ? "" : $" If it is a fault: wfstream reject {Words.Short(Id)}");

    /// <summary>For a file, whose readers count rows from 1.</summary>
    public string DescribeByRow() => DescribeAt($"row {Words.Count(Offset + 1)}");

    public override StreamEvent WithoutValues() =>
        this with { Group = null, Fields = [.. Fields.Select(field => new FieldMove(field.Field))] };

    private string DescribeAt(string place) =>
        $"Regime change{(string.IsNullOrEmpty(Group) ? "" : $" in group {Words.Short(Group)}")} at {place}: "
        + (Fields.Count > 0 ? Words.List(Fields.Select(field => field.Describe()).ToList(), most: 4) : "the records moved as a whole")
        + (BaselineFrozen
            ? ". The baseline is frozen and does not learn this."
            : ". These records pass and become the new baseline; check that the change is meant.");
}

/// <summary>A field's typical value on each side of a regime change, in its own units.</summary>
internal sealed record FieldMove(string Field, double? Before = null, double? After = null)
{
    public string Describe() => (Before, After) switch
    {
        ({ } before, { } after) when double.IsFinite(before) && double.IsFinite(after) && before != after =>
            $"{Words.Short(Field)} moved from {Words.Range(before, after)}",
        _ => $"{Words.Short(Field)} moved",
    };
}
