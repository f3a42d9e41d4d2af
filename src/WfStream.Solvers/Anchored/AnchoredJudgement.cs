using WfStream.Solvers.Anchored.Judging;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Slicing;

namespace WfStream.Solvers.Anchored;

/// <summary>The verdicts on one window. Rows count from 0.</summary>
public sealed class AnchoredJudgement
{
    private readonly StreamProfile profile;
    private readonly long version;
    private readonly Checklist checks;
    private readonly AnchoredOptions options;
    private readonly Batch batch;
    private Verdicts verdicts;
    private Distances? distances;
    private Work? work;

    internal AnchoredJudgement(StreamProfile profile, Checklist checks, AnchoredOptions options, Batch batch)
    {
        (this.profile, version, this.checks, this.options, this.batch) = (profile, profile.Version, checks, options, batch);
        verdicts = new Verdicts(batch.Count, batch.Fields);
    }

    /// <summary>How many rows the window has.</summary>
    public int Count => batch.Count;

    /// <summary>The sliced distance from the window to the baseline, or null if there was no baseline.</summary>
    public double? DistanceBefore => distances?.Before;

    /// <summary>The sliced distance from the kept records to the baseline.</summary>
    public double? DistanceAfter => distances?.After;

    /// <summary>The distance that chance alone puts between the baseline and as many of its own kind of record.</summary>
    public double? DistanceUsual => distances?.Usual;

    /// <summary>How many steps the solver took. A window that looks like the baseline needs none.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether the stream had no baseline yet, so that only blatant faults were rejected.</summary>
    public bool IsWarmingUp { get; private set; }

    /// <summary>The window's first regime change, or, with a frozen baseline, the start of a slide away from it.</summary>
    public RegimeChange? RegimeChange => Changes is [var first, ..] ? first.Change : null;

    /// <summary>The window's regime changes in order, each with its device, or null if it is the whole stream's.</summary>
    internal IReadOnlyList<(string? Device, RegimeChange Change)> Changes { get; private set; } = [];

    /// <summary>What became of a row.</summary>
    public Outcome Outcome(int row) => verdicts.OutcomeOf(row);

    /// <summary>Whether a row is rejected.</summary>
    public bool IsRejected(int row) => verdicts.IsRejected(row);

    /// <summary>
    /// How suspicious a row is: finite, 0 if it was not judged, and above 1 if the evidence is enough to reject it.
    /// </summary>
    public double Score(int row) => verdicts.ScoreOf(row);

    /// <summary>The fields to blame for a rejection, the most guilty first. It is empty for other rows.</summary>
    public IReadOnlyList<BlamedField> Blame(int row) => verdicts.BlameOf(row);

    /// <summary>The name of the check that rejected a row, such as <c>flat-line</c>, or null if it is kept.</summary>
    public string? Check(int row) => verdicts.EvidenceOf(row)?.Check.Name;

    internal Evidence? EvidenceOf(int row) => verdicts.EvidenceOf(row);

    /// <inheritdoc cref="Verdicts.FaultyFields"/>
    internal IEnumerable<int> FaultyFields(int row) => verdicts.FaultyFields(row);

    /// <summary>Keeps a rejected row, and lets the filter learn it.</summary>
    internal void Accept(int row) => verdicts.Accept(row);

    /// <summary>Keeps the rejected rows that a budget has no room for, without learning them, and returns them.</summary>
    internal List<int> SpareAllOver(int budget)
    {
        var spared = verdicts.OverBudget(budget, boundsMarks: options.IsMaxAlphaGiven);
        spared.ForEach(verdicts.Spare);
        return spared;
    }

    /// <summary>Does the work. The filter does not change, so after a failure this can be called again, or never.</summary>
    internal IEnumerable<SlicedSolve> Solves()
    {
        RequireUnchanged(profile);
        work?.Residuals.Dispose();
        (work, verdicts) = (null, new Verdicts(batch.Count, batch.Fields));
        var residuals = new ResidualTable(profile, batch, options);

        var series = new SeriesJudge(profile, batch, verdicts, residuals, checks, options);
        series.Run();

        var records = new RecordJudge(profile, batch, verdicts, residuals, series, checks, options);
        foreach (var solve in records.Solves())
        {
            yield return solve;
        }

        (distances, Steps, Changes) = (records.Distances, records.Steps, ChangesOf(series, records));
        IsWarmingUp = profile.Records.Baseline.Fitted == 0 && !(batch.IsGrouped && HasPast(series));
        var lesson = new Lesson(profile.Position, batch, verdicts.Uses, records.Fits, series.Updates);
        work = new Work(residuals, lesson, records.Memory);
    }

    /// <summary>Teaches the profile that was judged by, and returns the devices' part of the lesson.</summary>
    internal Lesson Teach(StreamProfile pupil)
    {
        RequireUnchanged(pupil);
        var (residuals, lesson, memory) = work
            ?? throw new InvalidOperationException("A judgement cannot be learned before its solves have finished.");
        verdicts.Close(batch.Withheld);
        pupil.Fleet.Learn(lesson, options.Freeze, options.Threads);
        memory.Commit();
        (pupil.Position, pupil.Version, work) = (pupil.Position + Count, pupil.Version + 1, null);
        pupil.Affinities = residuals.Affinities;
        residuals.Dispose();
        return lesson;
    }

    /// <summary>Whether most rows are of devices that have had as many records as a baseline needs.</summary>
    private bool HasPast(SeriesJudge series) =>
        2 * Enumerable.Range(0, Count).Count(row => series.DeviceOf(row).Clock.Records >= Baseline.FewestRows) > Count;

    private List<(string? Device, RegimeChange Change)> ChangesOf(SeriesJudge series, RecordJudge records)
    {
        // A frozen stream that has left its baseline is reported once.
        var isKnown = profile.Records is { Baseline.IsFrozen: true, Stance.IsAway: true } && !batch.IsGrouped;
        var ofDevices = series.Changes
            .Where(_ => !isKnown)
            .GroupBy(change => batch.DeviceOf(change.Row))
            .Select(changes => (
                batch.IsGrouped ? batch.Devices[changes.Key] : null,
                new RegimeChange(changes.Min(change => change.Row), [.. changes.Select(change => change.Move)])))
            .OrderBy(each => each.Item2.Row)
            .ToList();
        return ofDevices.Count == 0 && records.Change is { } whole ? [(null, whole)] : ofDevices;
    }

    private void RequireUnchanged(StreamProfile other)
    {
        if (other != profile || profile.Version != version)
        {
            throw new InvalidOperationException(
                "The judgement is of another filter, or the filter has learned since it began.");
        }
    }

    /// <summary>What is held between judging and learning.</summary>
    private sealed record Work(ResidualTable Residuals, Lesson Lesson, DraftMemory Memory);
}
