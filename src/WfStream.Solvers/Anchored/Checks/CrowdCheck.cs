using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Numerics;
using WfStream.Solvers.Slicing;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// Many records of one kind, each of which could be normal. Anchored SlicedWF names suspects: the rows that must lose
/// their weight to bring the window nearest to the baseline. A view is made from them, and its tail is tested.
/// </summary>
internal sealed class CrowdCheck : IRecordCheck
{
    // The evidence needed, as −ln p. It is high, since a view that is made from a window finds some in any window.
    private const double Bar = 18;

    // A solve is worth its time at this much dispersion, or this much evidence that too many rows are far out.
    private const float Stirred = 1.7f;
    private const double Hint = 4;

    // Each cut of a view lies this far above a row of the baseline.
    private const float Margin = 0.01f;

    private const int MostCrowds = 3;
    private const int Refinements = 3;

    public string Name => "crowd";

    public Outcome Outcome => Outcome.Crowd;

    public IEnumerable<SlicedSolve> Check(RecordView records)
    {
        if (!records.MayHoldCrowds || records.Model.IsYoung)
        {
            yield break;
        }

        var options = records.Options;
        List<int[]> suspects = [records.EarlierCrowd];
        if (IsWorthSolving(records))
        {
            var seed = SeededRandom.Derive(options.Seed, (ulong)records.Rows.Position(0));
            using var solve = AnchoredSolve.Between(records.Cloud.Points, records.Model.Points, options.Solver, seed);
            if (options.Solver == Solver.Sinkhorn)
            {
                solve.RunBySinkhorn(records.Cloud.Distance, records.Model.Calibration.TypicalSpacing);
                records.OwnSteps += solve.Step;
            }
            else
            {
                yield return solve;
            }

            suspects.AddRange(solve.Suspects());
        }

        for (var found = 0; found < MostCrowds && Strongest(records, suspects) is { } crowd; found++)
        {
            crowd.Reject(records, Bar);
        }
    }

    private static bool IsWorthSolving(RecordView records) =>
        records.Options.Solver == Solver.Sinkhorn
        || records.Dispersion() > Stirred
        || HasFullTail(records)
        || HasTightCluster(records);

    /// <summary>Whether the rows that are nearly too far out are more than the baseline has.</summary>
    private static bool HasFullTail(RecordView records)
    {
        using var values = new PooledBuffer<float>(records.Count);
        for (var view = 0; view < Cloud.WholeRowViews; view++)
        {
            records.Cloud.Read(view, values.Span);
            var crowd = Crowd.InTail(records, values.Span, records.Model.Calibration.Tails[view]);
            if (crowd?.Surprise > Hint && !crowd.Members.All(records.IsRejected))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether many rows have the same nearest row in the baseline, as those of a small, tight crowd do.</summary>
    private static bool HasTightCluster(RecordView records)
    {
        var model = records.Model;
        using var hits = PooledBuffer<int>.Cleared(model.Count);
        for (var row = 0; row < records.Count; row++)
        {
            var nearest = records.Cloud.Nearest[row];
            var expected = model.Calibration.Popularity[nearest] * records.Count / model.Count;
            if (!records.IsRejected(row) && ++hits.Span[nearest] > 5 + (4 * expected))
            {
                return true;
            }
        }

        return false;
    }

    private static Crowd? Strongest(RecordView records, List<int[]> suspects) => suspects
        .SelectMany(rows => Around(records, rows))
        .OrderByDescending(crowd => crowd.Gain)
        .FirstOrDefault(crowd => crowd.Passes(records, Bar));

    /// <summary>Crowds that are like some suspects. Each round takes the last one's crowd as its suspects.</summary>
    private static List<Crowd> Around(RecordView records, int[] suspects)
    {
        using var window = new PooledBuffer<float>(records.Count);
        using var baseline = new PooledBuffer<float>(records.Model.Count);
        List<Crowd> crowds = [];

        // Residuals shift a little as their series learn, so only values can be trusted to form a tight cluster.
        var areValues = Array.TrueForAll(records.Kinds, kind => kind is ResidualKind.Value or ResidualKind.None);
        suspects = Array.FindAll(suspects, row => records.Findings[row]?.Crowd is null);
        for (var round = 0; round < Refinements && suspects.Length > SuspectViews.Kin; round++)
        {
            SuspectViews.Along(records, suspects, window.Span, baseline.Span);
            var along = Crowd.InTail(records, window.Span, new Tail(baseline.Span, Margin));
            var near = areValues ? Near(records, suspects, window.Span, baseline.Span) : null;
            var better = along?.Gain > (near?.Gain ?? 0) ? along : near;
            crowds.AddRange(better is null ? [] : [better]);

            // Suspects with a third of the evidence needed get another round.
            suspects = better?.Surprise > Bar / 3 ? better.Members : [];
        }

        return crowds;
    }

    private static Crowd? Near(RecordView records, int[] suspects, Span<float> window, Span<float> baseline)
    {
        SuspectViews.Near(records, suspects, window, baseline);
        return Crowd.InTail(records, window, new Tail(baseline, Margin));
    }
}
