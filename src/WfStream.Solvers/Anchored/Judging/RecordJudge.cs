using WfStream.Solvers.Anchored.Checks;
using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Numerics;
using WfStream.Solvers.Slicing;

namespace WfStream.Solvers.Anchored.Judging;

/// <summary>Runs the checks of whole records on the rows of a window that their series have passed.</summary>
internal sealed class RecordJudge(
    StreamProfile profile,
    Batch batch,
    Verdicts verdicts,
    ResidualTable residuals,
    SeriesJudge series,
    Checklist checks,
    AnchoredOptions options)
{
    // A longer window is judged in parts of at most this many rows, so that time and memory stay linear.
    private const int LongestPart = 2048;

    // A small window is searched for crowds, with the trail, once in this many rows, and while the trail shows a crowd.
    private const int CrowdInterval = 32;
    private const int RecentRows = 128;
    private const int FewestRowsForCrowds = 24;

    private readonly List<(Distances Distances, int Rows)> measured = [];

    public DraftMemory Memory { get; } = new(profile.Records, verdicts);

    public Fit[] Fits { get; } = new Fit[batch.Count];

    public int Steps { get; private set; }

    /// <summary>A change that no one series shows.</summary>
    public RegimeChange? Change { get; private set; }

    public Distances? Distances => Views.Distances.Mean(measured);

    public IEnumerable<SlicedSolve> Solves()
    {
        if (!residuals.Kinds.SequenceEqual(profile.Records.Kinds))
        {
            Memory.Add(new RecordLesson.Restart(residuals.Kinds));
        }

        // A lone stream's change of level needs another baseline. In a fleet, the device goes on trial instead.
        var changes =
            series.Changes.Where(each => !batch.IsGrouped && residuals.Kinds[each.Move.Field] != ResidualKind.None);
        var end = changes.Select(each => each.Row).DefaultIfEmpty(batch.Count).Min();
        foreach (var solve in Parts(0, end, row => !series.IsInTransit[row]).SelectMany(Judge))
        {
            yield return solve;
        }

        if (end < batch.Count && !Memory.Current.Baseline.IsFrozen)
        {
            var parts = Parts(end, batch.Count, _ => true);
            SwitchBaseline(parts is [var first, ..] ? first : ArraySegment<int>.Empty);
            foreach (var solve in parts.SelectMany(Judge))
            {
                yield return solve;
            }
        }
    }

    private ArraySegment<int>[] Parts(int start, int end, Predicate<int> isWanted)
    {
        var (rows, count) = (new int[end - start], 0);
        for (var row = start; row < end; row++)
        {
            rows[count] = row;
            count += isWanted(row) && IsMeasurable(row) ? 1 : 0;
        }

        var parts = new ArraySegment<int>[(count + LongestPart - 1) / LongestPart];
        for (var part = 0; part < parts.Length; part++)
        {
            parts[part] = new ArraySegment<int>(rows)[Cores.Part(part, parts.Length, count)];
        }

        return parts;
    }

    private bool IsMeasurable(int row) =>
        !verdicts.IsRejected(row)
        && batch.Withheld?[row] != true
        && !series.DeviceOf(row).IsUnlikeItsFleet
        && residuals[row].ContainsAnyExcept(double.NaN);

    private ResidualRows RowsOf(ArraySegment<int> part, bool withTrail)
    {
        var trail = Memory.Current.Trail;
        return new ResidualRows(trail, withTrail ? trail.Count : 0, residuals.Values, batch.Fields, part, profile.Position);
    }

    private IEnumerable<SlicedSolve> Judge(ArraySegment<int> part)
    {
        var memory = Memory.Current;
        if (memory.Baseline.Fitted == 0)
        {
            JudgeFirstRecords(part);
            yield break;
        }

        var isSmall = part.Count < RecordMemory.SelfSufficientRows;
        var isDue = !isSmall || IsTrailDue(memory);
        var isExchangeable = IsExchangeable(memory) || memory.Stance.IsPinned;
        var rows = RowsOf(part, withTrail: isSmall && isDue);
        var earlier = memory.Statuses[^rows.Old..];
        using var records = new RecordView(memory.Baseline.Model, rows, memory.Stance.Dispersion, options, isExchangeable)
        {
            MayHoldCrowds = isDue && rows.Count >= FewestRowsForCrowds,
            Kinds = residuals.Kinds,
            EarlierCrowd = [.. Enumerable.Range(0, rows.Old).Where(row => earlier[row] == RowStatus.InCrowd)],
        };
        foreach (var check in isExchangeable ? checks.Records : [])
        {
            records.Check = check;
            foreach (var solve in check.Check(records))
            {
                yield return solve;
                Steps += solve.Step;
            }
        }

        Steps += records.OwnSteps;
        measured.Add((records.Measure(rows.Old), part.Count));

        var start = isDue ? Regime.FindStart(records, isExpected: memory.Stance.IsPinned) : null;
        var hasReturned = isDue && start is null && rows.Count >= Excursion.Lasting;
        var stance = memory.Stance with { IsPinned = memory.Stance.IsPinned && !hasReturned };
        if (stance.IsPinned && start is { } refused)
        {
            Regime.Refuse(records, refused);
            start = null;
        }

        GiveVerdicts(records, rows, end: start ?? rows.Count);
        if (start is { } first)
        {
            Report(records, rows, [.. Enumerable.Range(first, rows.Count - first)]);
            stance = stance with { IsAway = true };
        }
        else if (isDue && !stance.IsPinned)
        {
            stance = Follow(records, rows, stance, isExchangeable);
        }

        if (start is null || memory.Baseline.IsFrozen)
        {
            Memory.Add(new RecordLesson.Learn(rows, Statuses(records.Findings, earlier), stance)
            {
                FollowsClosely = !residuals.ComesInSpells,
            });
            yield break;
        }

        var rest = part[Math.Max(0, start.Value - rows.Old)..];
        SwitchBaseline(rest);
        if (Memory.Current.Baseline.Fitted == 0)
        {
            JudgeFirstRecords(rest);
        }
    }

    /// <summary>
    /// The checks of whole records count each row as a fresh observation. They would take every spell for a fault in a
    /// stream whose values come in spells, or whose windows usually differ by more than chance and drift explain.
    /// </summary>
    private bool IsExchangeable(RecordMemory memory)
    {
        var model = memory.Baseline.Model;
        return !residuals.ComesInSpells
            && model.Dispersion < Stance.Calm
            && (model.HasTrend || memory.Stance.Dispersion < Stance.Calm);
    }

    private bool IsTrailDue(RecordMemory memory) =>
        (profile.Position + batch.Count) / CrowdInterval > profile.Position / CrowdInterval
        || memory.Statuses.TakeLast(RecentRows).Count(status => status == RowStatus.InCrowd) > 1
        || memory.Stance.IsPinned
        || (memory.Baseline.IsFrozen && memory.Stance.IsAway);

    private void SwitchBaseline(ArraySegment<int> newRows)
    {
        var isReturn = Regime.Fits(Memory.Current.Earlier, RowsOf(newRows, withTrail: false));
        Memory.Add(new RecordLesson.Switch(ToEarlier: isReturn, profile.Position));
    }

    private void JudgeFirstRecords(ArraySegment<int> part)
    {
        var (memory, rows) = (Memory.Current, RowsOf(part, withTrail: true));
        var check = batch.IsGrouped || residuals.ComesInSpells ? null : checks.FirstRecords;
        var findings = check?.Check(rows, residuals.Kinds, options.Sensitivity) ?? new RecordFinding?[rows.Count];
        for (var row = rows.Old; row < rows.Count; row++)
        {
            if (findings[row] is { Field: { } field } finding)
            {
                var at = rows.WindowRow(row);
                verdicts.Reject(at, finding.Evidence, [series.Blame(at, field, 1)], Use.Follow);
            }
        }

        // The trail's rows are judged anew, as more is known now.
        var earlier = memory.Statuses.ConvertAll(status => status == RowStatus.Accepted ? status : RowStatus.Trusted);
        Memory.Add(new RecordLesson.Learn(rows, Statuses(findings, earlier), memory.Stance));
    }

    private void GiveVerdicts(RecordView records, ResidualRows rows, int end)
    {
        var blame = new Blame(records);
        for (var row = rows.Old; row < end; row++)
        {
            var (at, finding) = (rows.WindowRow(row), records.Findings[row]);
            verdicts.Judge(at, records.Scores[row]);

            // A name and a value have no relation in which a device could be unlike its fleet.
            if (batch is { IsGrouped: true, Metrics: null } && series.DeviceOf(at).IsOnTrial)
            {
                Fits[at] = finding?.Evidence.Check is DistanceCheck ? Fit.Misfit : Fit.Fits;
            }
            else if (finding is not null)
            {
                var evidence = finding.Evidence with { Score = records.Scores[row] };
                verdicts.Reject(at, evidence, Name(at, blame.Of(row, finding)), Use.Follow);
            }
        }
    }

    private BlamedField[] Name(int row, List<(int Field, float Guilt)> guilty) =>
        [.. guilty.Select(each => series.Blame(row, each.Field, each.Guilt))];

    /// <summary>
    /// Follows the dispersion, and reports a shift of all rows in a stream that is frozen or usually still.
    /// </summary>
    private Stance Follow(RecordView records, ResidualRows rows, Stance stance, bool isExchangeable)
    {
        var isStill = isExchangeable && stance.Dispersion < Stance.Calm && !records.Model.IsYoung;
        if (records.Dispersion() > Stance.Moved && (isStill || Memory.Current.Baseline.IsFrozen))
        {
            int[] kept = [.. Enumerable.Range(0, rows.Count).Where(row => !records.IsRejected(row))];
            if (Regime.MovedFields(records, kept).Count > 0)
            {
                Report(records, rows, kept);
                stance = stance with { IsAway = true };
            }
        }

        const float Large = RecordMemory.SelfSufficientRows;
        var weight = Math.Clamp(rows.Count - rows.Old, CrowdInterval, Large) / Large;
        return stance.After(records.Dispersion(), records.Model.Dispersion, weight);
    }

    private void Report(RecordView records, ResidualRows rows, int[] changed)
    {
        int[] fresh = [.. changed.Where(row => row >= rows.Old).Select(rows.WindowRow)];
        if (Memory.Current.Stance.IsAway || fresh.Length == 0)
        {
            return;
        }

        double Median(Func<int, double?> value) =>
            Selection.Median<double>([.. fresh.Select(value)
                .OfType<double>()
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)]);
        var moves = Regime.MovedFields(records, changed).Select(field => new MovedField(
            field,
            Before: Median(row => series.DeviceOf(row).Series[field]?.Statistics.Usual.Median),
            After: Median(row => batch[row][field])));
        Change ??= new RegimeChange(changed[0] == 0 ? 0 : fresh[0], [.. moves]);
    }

    /// <summary>Evidence fades as a crowd leaves the trail, so a row that was a suspect stays one.</summary>
    private static RowStatus[] Statuses(RecordFinding?[] findings, List<RowStatus> earlier)
    {
        var statuses = new RowStatus[findings.Length];
        for (var row = 0; row < statuses.Length; row++)
        {
            var (was, now) = (row < earlier.Count ? earlier[row] : default, findings[row]?.Status ?? RowStatus.Trusted);
            statuses[row] = was == RowStatus.Accepted || now == RowStatus.Trusted ? was : now;
        }

        return statuses;
    }
}
