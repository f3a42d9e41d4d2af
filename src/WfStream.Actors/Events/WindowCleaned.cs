using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Events;

/// <summary>A window has its verdicts. <see cref="Of"/> counts them; the pipeline adds what it measured.</summary>
internal sealed record WindowCleaned : StreamEvent
{
    public required string Window { get; init; }

    public required int Partition { get; init; }

    public required long FirstOffset { get; init; }

    public required long LastOffset { get; init; }

    public required WindowClose ClosedBy { get; init; }

    /// <summary>How many small windows were joined to make it, or null if it is one.</summary>
    public int? Parts { get; init; }

    public required int Records { get; init; }

    /// <summary>It includes the unjudged, so that kept and rejected add up to the records.</summary>
    public required int Kept { get; init; }

    public required int Rejected { get; init; }

    /// <summary>Of the rejected, how many went on without their faulty fields. It is null if none did.</summary>
    public int? Blanked { get; init; }

    /// <summary>On how many records each of the user's checks could not be evaluated. It is null if on none.</summary>
    public IReadOnlyDictionary<string, int>? FailedChecks { get; init; }

    public int Unjudged { get; init; }

    /// <summary>How many verdicts have each reason code, whether kept or rejected.</summary>
    public required IReadOnlyDictionary<string, int> Reasons { get; init; }

    /// <summary>How many records each check rejected. It is null if none did.</summary>
    public IReadOnlyDictionary<string, int>? Checks { get; init; }

    public long Bytes { get; init; }

    /// <summary>From the whole window to the baseline.</summary>
    public double? DistanceBefore { get; init; }

    /// <summary>From the kept records to the baseline.</summary>
    public double? DistanceAfter { get; init; }

    /// <summary>How far a clean window of this stream usually is from the baseline.</summary>
    public double? DistanceUsual { get; init; }

    public string? Solver { get; init; }

    public int Steps { get; init; }

    public bool? Converged { get; init; }

    /// <summary>Whether there was too little baseline yet to judge against.</summary>
    public bool WarmingUp { get; init; }

    public bool RegimeChange { get; init; }

    /// <summary>Whether the rejected records were published as clean all the same.</summary>
    public bool Shadow { get; init; }

    public double DecodeMs { get; init; }

    public double SolveMs { get; init; }

    /// <summary>The partition's records that lay beyond this window when it closed, where that is known.</summary>
    public long? Lag { get; init; }

    /// <summary>How each field fared. Of small windows only some have it, and it then covers those before.</summary>
    public FieldMeasures? Measures { get; init; }

    internal override LogLevel Level => LogLevel.Debug;

    public static WindowCleaned Of(Window window, ReadOnlySpan<Verdict> verdicts)
    {
        var reasons = new Dictionary<string, int>();
        Dictionary<string, int>? checks = null;
        int rejected = 0, unjudged = 0;
        foreach (ref readonly var verdict in verdicts)
        {
            rejected += verdict.IsRejected ? 1 : 0;
            if (verdict.Reason is { } reason)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(reasons, reason, out _)++;
                unjudged += verdict is { IsRejected: false, Score: 0, Reason: not Verdicts.Reasons.Accepted } ? 1 : 0;
            }

            if (verdict is { IsRejected: true, Explanation.Check: { } check })
            {
                CollectionsMarshal.GetValueRefOrAddDefault(checks ??= [], check, out _)++;
            }
        }

        long bytes = 0;
        foreach (ref readonly var record in window.Records.Span)
        {
            bytes += record.Size;
        }

        return new WindowCleaned
        {
            Window = window.Id,
            Partition = window.Partition.Number,
            FirstOffset = window.FirstOffset,
            LastOffset = window.NextOffset - 1,
            ClosedBy = window.ClosedBy,
            Records = verdicts.Length,
            Kept = verdicts.Length - rejected,
            Rejected = rejected,
            Unjudged = unjudged,
            Reasons = reasons,
            Checks = checks,
            Bytes = bytes,
            Lag = window.EndOffset is { } end ? Math.Max(0, end - window.NextOffset) : null,
        };
    }

    /// <summary>This and the window after it as one. What does not add up, such as the lag, is that of the later.</summary>
    public WindowCleaned Join(WindowCleaned next) => next with
    {
        Window = Window,
        FirstOffset = FirstOffset,
        Parts = (Parts ?? 1) + (next.Parts ?? 1),
        Records = Records + next.Records,
        Kept = Kept + next.Kept,
        Rejected = Rejected + next.Rejected,
        Blanked = (Blanked + next.Blanked) ?? Blanked ?? next.Blanked,
        FailedChecks = Add(FailedChecks, next.FailedChecks),
        Unjudged = Unjudged + next.Unjudged,
        Reasons = Add(Reasons, next.Reasons)!,
        Checks = Add(Checks, next.Checks),
        Bytes = Bytes + next.Bytes,
        Steps = Steps + next.Steps,
        RegimeChange = RegimeChange || next.RegimeChange,
        DecodeMs = Math.Round(DecodeMs + next.DecodeMs, 3),
        SolveMs = Math.Round(SolveMs + next.SolveMs, 3),
        Measures = next.Measures is { } later ? Measures?.Join(later) ?? later : Measures,
    };

    public override StreamEvent WithoutValues() => this with { Measures = Measures?.WithoutValues() };

    public override string Describe() =>
        $"Window {Window}: kept {Words.Count(Kept)}, {(Shadow ? "would have rejected" : "rejected")} {Words.Count(Rejected)}"
        + (Reasons.Count > 0 ? $" ({Spell(Reasons)})" : "")
        + (Blanked > 0 ? $"; blanked {Words.Count(Blanked.Value)} of them" : "")
        + (Checks is null ? "" : $"; by check: {Spell(Checks)}")
        + (WarmingUp ? "; warming up" : "")
        + (RegimeChange ? "; regime change" : "")
        + (Lag > 0 ? $"; lag {Words.Count(Lag.Value)}" : "");

    private static IReadOnlyDictionary<string, int>? Add(
        IReadOnlyDictionary<string, int>? some, IReadOnlyDictionary<string, int>? more) =>
        some is null || more is null
            ? some ?? more
            : some.Concat(more).AggregateBy(count => count.Key, 0, (sum, count) => sum + count.Value).ToDictionary();

    private static string Spell(IReadOnlyDictionary<string, int> counts) =>
        string.Join(", ", counts.Select(count => $"{count.Key} {Words.Count(count.Value)}"));
}
