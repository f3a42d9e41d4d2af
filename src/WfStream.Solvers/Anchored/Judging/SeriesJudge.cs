using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Judging;

/// <summary>
/// Judges each field of each device in a window. The slices' findings are taken in the order of the series, so the
/// verdicts are the same however the window was cut.
/// </summary>
internal sealed class SeriesJudge(
    StreamProfile profile,
    Batch batch,
    Verdicts verdicts,
    ResidualTable residuals,
    Checklist checks,
    AnchoredOptions options)
{
    private readonly Device[] devices = profile.Fleet.FindOrMake(batch.Devices);
    private SliceJudge[] judges = [];

    /// <summary>The rows at a level that is new to their series, or that it has come back to.</summary>
    public bool[] IsInTransit { get; } = new bool[batch.Count];

    public List<SeriesUpdate> Updates { get; } = [];

    public List<LevelChange> Changes { get; } = [];

    /// <summary>A row's device. One that is new is not in the profile.</summary>
    public Device DeviceOf(int row) => devices[batch.DeviceOf(row)];

    public void Run()
    {
        var slices = Slice.Of(batch, options.Threads);
        judges = new SliceJudge[slices.Length];
        Cores.Run(slices.Length, index =>
        {
            judges[index] = new SliceJudge(profile, batch, residuals, checks, options);
            judges[index].Run(slices[index], devices);
        });
        Array.ForEach(judges, GiveVerdicts);
        Array.ForEach(judges, Adopt);
        residuals.Close(Array.ConvertAll(judges, judge => judge.Ballots));
    }

    /// <summary>A field of a row, with the usual range of its series or, failing that, of its fleet.</summary>
    public BlamedField Blame(int row, int field, double share)
    {
        var known = DeviceOf(row).Series[field];
        foreach (var judge in judges)
        {
            known = judge.Previews.GetValueOrDefault((batch.DeviceOf(row), field)) ?? known;
        }

        var fleet = known is { HasPast: true } ? null : judges[0].FleetOf(row).RangeOf(field)?.Usual;
        var (low, high) = known is { HasPast: true }
            ? (known.History.Quantile(0.01), known.History.Quantile(0.99))
            : (fleet?.Low ?? double.NaN, fleet?.High ?? double.NaN);
        return new BlamedField(field, batch[row][field], low, high, share);
    }

    private void GiveVerdicts(SliceJudge judge)
    {
        foreach (var (row, field, evidence, use) in judge.Findings)
        {
            verdicts.Reject(row, evidence, [Blame(row, field, 1)], use);
        }

        for (var row = 0; row < batch.Count; row++)
        {
            if (judge.IsJudged[row])
            {
                verdicts.Judge(row, judge.Scores[row]);
            }
        }

        judge.Ignored.ForEach(value => verdicts.Ignore(value.Row, value.Field));
        judge.InTransit.ForEach(row => IsInTransit[row] = true);
    }

    /// <summary>Adopts each device's changes of level, unless another of its series shows that it has a fault.</summary>
    private void Adopt(SliceJudge judge)
    {
        Updates.AddRange(judge.Updates);
        foreach (var (update, change) in judge.Changes)
        {
            var isFaulty = verdicts.EvidenceOf(batch.RowsOf(update.Device)[^1]) is { IsMarked: true };
            var excursion = change.IsOver ? update.Excursion : default;
            Updates.Add(isFaulty
                ? update
                : update with { Excursion = excursion, Change = (change.Move.Before, change.Move.After) });
            Changes.AddRange(isFaulty || change.IsOver ? [] : [change]);
        }
    }
}
