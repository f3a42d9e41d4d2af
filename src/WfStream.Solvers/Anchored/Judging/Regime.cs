using WfStream.Solvers.Anchored.Checks;
using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Judging;

/// <summary>Tells when whole records have changed for good, where no one series shows it.</summary>
internal static class Regime
{
    // After a change, at least this share of the rows are strange.
    private const double StrangeShare = 0.62;

    // Up to this share of rows may be rejected by chance.
    private const double Chance = 0.005;

    // In deviations: the least move of a field's median that is reported.
    private const double LeastMove = 0.55;

    /// <summary>
    /// The first row of a long run that lasts to the end, in which most rows are rejected or, if any are, most lie in
    /// the top tenth of one view of the baseline.
    /// </summary>
    public static int? FindStart(RecordView records, bool isExpected)
    {
        var best = Ending(records.Count, records.IsRejected);
        var values = new float[records.Count];
        var isLosing = isExpected || Enumerable.Range(0, records.Count).Count(records.IsRejected) > Chance * records.Count;
        for (var view = 0; view < records.Cloud.Views && isLosing; view++)
        {
            var cut = records.Model.Calibration.Tails[view].Cut(Tail.Widest);
            records.Cloud.Read(view, values);
            best = Ending(records.Count, row => values[row] > cut) is var ending && ending.Lead > best.Lead ? ending : best;
        }

        return best.Lead > 0 ? best.Start : null;
    }

    /// <summary>Rejects the rows of a regime that an operator has called a fault.</summary>
    public static void Refuse(RecordView records, int start)
    {
        int[] rows = [.. Enumerable.Range(start, records.Count - start)];
        var finding = new RecordFinding(Evidence.Mark("is in a change that was declared a fault"), RowStatus.Suspect, rows);
        records.Check = new RefusedLevelCheck();
        foreach (var row in rows)
        {
            records.Findings[row] = null;
            records.Reject(row, finding);
        }
    }

    /// <summary>Whether most of some rows are near a baseline.</summary>
    public static bool Fits(Baseline baseline, IRows rows)
    {
        if (baseline.Fitted == 0 || rows.Count == 0)
        {
            return false;
        }

        using var cloud = baseline.Model.Measure(rows);
        var far = DistanceCheck.Score(baseline.Model, cloud, sensitivity: 2).Count(score => score > 1);
        baseline.ForgetModel();
        return far < (1 - StrangeShare) * rows.Count;
    }

    /// <summary>The fields whose median in some rows is clearly not the baseline's, the farthest first.</summary>
    public static List<int> MovedFields(RecordView records, int[] rows)
    {
        var cloud = records.Cloud;
        List<(int Field, double Size)> moves = [];
        for (var field = 0; field < cloud.Fields && rows.Length > 0; field++)
        {
            var scale = records.Model.Scales[field];
            float[] values = [.. rows.Select(row => scale.Scale(records.Rows[row][field], records.Rows.Position(row)))
                .Where(float.IsFinite)];
            var size = values.Length > 0 ? Math.Abs(Selection.Median<float>(values)) : 0;

            // The median of a field with two levels flips between them by chance, so the mean must have moved too.
            if (size > LeastMove + (2 / Math.Sqrt(values.Length))
                && Math.Abs(rows.Average(row => cloud.Scaled[(row * cloud.Fields) + field])) > LeastMove)
            {
                moves.Add((field, size));
            }
        }

        return [.. moves.OrderByDescending(move => move.Size).Select(move => move.Field)];
    }

    /// <summary>The ending in which the strange rows lead the others by most, if they clearly fill it.</summary>
    private static (int Start, int Lead) Ending(int rows, Func<int, bool> isStrange)
    {
        var (start, most, lead) = (rows, 0, 0);
        for (var row = rows - 1; row >= 0 && lead > -Excursion.Lasting / 2; row--)
        {
            lead += isStrange(row) ? 1 : -1;
            (start, most) = lead > most ? (row, lead) : (start, most);
        }

        var length = rows - start;
        var isFilled = (length + most) / 2.0 > (StrangeShare * length) + Math.Sqrt(length);
        return length >= Excursion.Lasting && isFilled ? (start, most) : default;
    }
}
