using WfStream.Actors.Events;
using WfStream.Actors.Verdicts;
using WfStream.Solvers.Anchored;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Slicing;

namespace WfStream.Actors.Judging;

/// <summary>
/// One window in the default mode: the filter's verdicts in the stream's own names, less what operators accept.
/// </summary>
/// <param name="filter">The partition's filter.</param>
/// <param name="rows">The window.</param>
/// <param name="batch">The same, as the filter takes it.</param>
/// <param name="fields">The names of its columns.</param>
/// <param name="options">The filter's options.</param>
/// <param name="withdrawn">Acceptances that have just been taken back, and may not have left the list yet.</param>
/// <param name="corrections">Told of regime changes, so that an operator can refuse one.</param>
internal sealed class AnchoredWindow(
    AnchoredFilter filter,
    JudgedRows rows,
    Batch batch,
    IReadOnlyList<string> fields,
    AnchoredOptions options,
    IReadOnlyList<Acceptance> withdrawn,
    CorrectionLog corrections) : IJudgement
{
    /// <summary>When a whole fleet moves at once, a few of its groups say all that there is to say.</summary>
    private const int MostRegimeEvents = 5;

    private readonly long position = filter.Position;
    private readonly AnchoredJudgement judgement = filter.Begin(batch);

    public IEnumerable<SlicedSolve> Solves() => judgement.Solves();

    public WindowOutcome Settle(IReadOnlyList<Acceptance> acceptances, Verdict[] verdicts)
    {
        acceptances = withdrawn.Count > 0 ? [.. acceptances.Except(withdrawn)] : acceptances;
        for (int row = 0; row < judgement.Count; row++)
        {
            var verdict = VerdictOf(row);
            if (verdict.Explanation is { } why && IsCovered(why, acceptances))
            {
                judgement.Accept(row);
                verdict = new Verdict(false, verdict.Score, Reasons.Accepted);
            }

            verdicts[rows.Records[row]] = verdict;
        }

        int spent = options.IsMaxAlphaGiven ? rows.AlreadyRejected : 0;
        foreach (int row in judgement.SpareAllOver(Math.Max(0, options.Budget(judgement.Count + spent) - spent)))
        {
            // A withheld row is rejected anyway, and all its faults must be known.
            if (rows.Withheld?[row] != true)
            {
                verdicts[rows.Records[row]] = new Verdict(false, judgement.Score(row), Reasons.MaxAlpha);
            }
        }

        filter.Learn(judgement);
        return new WindowOutcome(judgement.Steps)
        {
            DistanceBefore = judgement.DistanceBefore,
            DistanceAfter = judgement.DistanceAfter,
            DistanceUsual = judgement.DistanceUsual,
            WarmingUp = judgement.IsWarmingUp,
            RegimeChanges =
                [.. judgement.Changes.Take(MostRegimeEvents).Select(each => Announce(each.Device, each.Change))],
        };
    }

    private static bool IsCovered(Explanation why, IReadOnlyList<Acceptance> acceptances) =>
        acceptances.Any(each => each.Covers(why));

    private static string ReasonOf(string check, Outcome outcome) => check switch
    {
        "flat-line" => Reasons.FlatLine,
        "fleet" => Reasons.OffFleet,
        _ => outcome == Outcome.Crowd ? Reasons.Crowd : Reasons.Far,
    };

    private Verdict VerdictOf(int row)
    {
        if (judgement.EvidenceOf(row) is not { } evidence)
        {
            bool isJudged = judgement.Outcome(row) != Outcome.Unjudged;
            return new Verdict(false, judgement.Score(row), isJudged ? null : Reasons.TooFew);
        }

        return RejectionOf(row, evidence);
    }

    private Verdict RejectionOf(int row, Evidence evidence)
    {
        FieldBlame[] blamed = [.. judgement.Blame(row).Select(Named)];
        string subject = blamed is [var most, ..] ? most.Field : "A field";
        var why = new Explanation(blamed, rows.Groups?[row], $"{subject} {evidence.Detail}")
        {
            Check = evidence.Check.Name,
            IsMarked = evidence.IsMarked,
            Faulty = [.. judgement.FaultyFields(row).Select(field => fields[field])],
        };

        // A spike far outside the range has always been `far`.
        bool isSpike = evidence.Check.Name is "spike" or "curve" && blamed is [var first, ..]
            && Math.Max(first.UsualLow - first.Value, first.Value - first.UsualHigh) < first.UsualHigh - first.UsualLow;
        string reason = isSpike ? Reasons.Spike : ReasonOf(why.Check, judgement.Outcome(row));
        return new Verdict(true, judgement.Score(row), reason, why);
    }

    private FieldBlame Named(BlamedField blamed) =>
        new(fields[blamed.Field], blamed.Value, blamed.UsualLow, blamed.UsualHigh, blamed.Share);

    private RegimeChanged Announce(string? group, RegimeChange change)
    {
        long offset = rows.OffsetOf(change.Row);
        corrections.NoteChange(group, offset, position, isFleetWide: judgement.Changes.Count > MostRegimeEvents);
        FieldMove[] moves =
            [.. change.Fields.Select(moved => new FieldMove(fields[moved.Field], moved.Before, moved.After))];
        return new RegimeChanged(offset, moves, group, options.Freeze).FoundIn(rows.Window);
    }
}
