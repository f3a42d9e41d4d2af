using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Numerics;
using WfStream.Solvers.Slicing;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// One exact record, or one exact value of a field, strewn among the others far more often than the baseline allows.
/// </summary>
internal sealed class RepeatCheck : IRecordCheck
{
    // A record, or a value, must be this many times as frequent as expected.
    private const double RecordExcess = 3;
    private const double ValueExcess = 4;

    // The evidence needed, as −ln p.
    private const double Bar = 12;

    // A fault repeats one or two records. If this many repeat, the stream is one that does.
    private const int Habit = 3;

    public string Name => "stuck";

    public Outcome Outcome => Outcome.Crowd;

    public IEnumerable<SlicedSolve> Check(RecordView records)
    {
        if (records.MayHoldCrowds && records.Kinds.Contains(ResidualKind.Value))
        {
            using var values = new PooledBuffer<double>(records.Count);
            CheckRecords(records, values.Span);
            for (var field = 0; field < records.Rows.Fields; field++)
            {
                CheckValues(records, field, values.Span);
            }
        }

        return [];
    }

    private static void CheckRecords(RecordView records, Span<double> keys)
    {
        var (model, known) = (records.Model, records.Model.Calibration.Records);
        for (var row = 0; row < keys.Length; row++)
        {
            keys[row] = records.IsBlurred(row) ? double.NaN : RecordKeys.Of(records.Rows[row]);
        }

        var scale = (double)records.Count / model.Count;
        var repeats = Tally.Repeats(keys);
        var surpluses = repeats.Select(repeat => repeat.Count - (scale * known.CountOf(repeat.Value)));
        var chance =
            Math.Max(Math.Max(1, scale * known.Typical), surpluses.OrderDescending().Skip(Habit - 1).FirstOrDefault());
        foreach (var (key, count) in repeats)
        {
            var expected = chance + (scale * known.CountOf(key));
            var isSure = known.CountOf(key) == 0
                || Excess.Surprise(count, records.Count, known.CountOf(key), model.Count) > Bar;
            if (isSure && count * records.Options.Sensitivity > RecordExcess * expected)
            {
                // The first of the copies is the reading that got stuck, and is sound.
                Reject(records, Tally.PlacesOf(keys, key)[1..], expected, null,
                    $"is in one of {count} copies of the same record");
            }
        }
    }

    private static void CheckValues(RecordView records, int field, Span<double> values)
    {
        if (records.Kinds[field] != ResidualKind.Value
            || records.Model.Scales[field] is not { IsKnown: true, IsSticky: false })
        {
            return;
        }

        var (known, present) = (records.Model.Calibration.Values[field], 0);
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = records.Findings[row]?.Crowd is null ? records.Rows[row][field] : double.NaN;
            present += double.IsNaN(values[row]) ? 0 : 1;
        }

        var sensitivity = records.Options.Sensitivity;
        var bar = (Bar + Math.Log(records.Rows.Fields)) * Math.Max(1, records.UsualDispersion / Stance.Calm) / sensitivity;
        foreach (var (value, count) in Tally.Repeats(values))
        {
            var usual = Math.Max(known.Typical, known.CountOf(value));
            var expected = (double)usual * present / known.Total;
            if (count * sensitivity > ValueExcess * expected && Excess.Surprise(count, present, usual, known.Total) > bar)
            {
                var detail =
                    $"has the same value in {count} of {present} records, where {Math.Ceiling(expected)} would be usual";
                Reject(records, Tally.PlacesOf(values, value), expected, field, detail);
            }
        }
    }

    private static void Reject(RecordView records, int[] rows, double expected, int? field, string detail)
    {
        var finding =
            new RecordFinding(new Evidence(Excess.Score(rows.Length, expected), detail), RowStatus.InCrowd, rows, field);
        Array.ForEach(rows, row => records.Reject(row, finding));
    }
}
