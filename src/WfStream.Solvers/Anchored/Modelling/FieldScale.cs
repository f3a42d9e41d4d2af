using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>Takes one field from its own unit to deviations from its usual value, with the tails squashed.</summary>
internal sealed class FieldScale
{
    // A field needs this many values in the baseline or, if that is small, to be in a quarter of its rows.
    private const int FewestValues = 100;

    // In deviations: where squashing starts, and how far out the usual move of a field that seldom moves lies at most.
    private const double Knee = 3;
    private const double Rare = 4;

    // Values beyond this quantile add no more to the spread.
    private const double Cap = 0.998;

    private readonly double origin;
    private readonly double centre;
    private readonly double spread;
    private readonly float breach;

    public FieldScale(IRows rows, int field, bool followsTrend)
    {
        using var valueBuffer = new PooledBuffer<double>(rows.Count);
        using var positions = new PooledBuffer<double>(rows.Count);
        var values = Column.Read(rows, .., field, valueBuffer.Span, positions.Span);
        GapShare = 1 - ((double)values.Length / rows.Count);
        IsKnown = values.Length >= Math.Min(FewestValues, rows.Count / 4);
        if (!IsKnown)
        {
            return;
        }

        origin = positions.Span[values.Length - 1];
        Slope = followsTrend ? Trend.Slope(values, positions.Span[..values.Length]) : 0;
        IsSticky = Commonness.IsSticky(values);
        Trend.Remove(Slope, values, positions.Span, origin);
        centre = Selection.At(values, Quantiles.RankOf(0.5, values.Length));

        // A counter lies exactly on its trend, and must still be allowed to skip.
        spread = Math.Max(SpreadOf(values), Column.Tame(Math.Abs(Slope) * (origin - positions.Span[0])) / 50);

        // The longer a field has been constant, the more a change means.
        breach = Math.Min(12, values.Length / 40f);
    }

    /// <summary>Whether the baseline has enough values of the field to judge it.</summary>
    public bool IsKnown { get; }

    /// <summary>The share of the rows that lack it.</summary>
    public double GapShare { get; }

    public double Slope { get; }

    /// <summary>Whether its values come and go with time, so that a run of one value is nothing strange.</summary>
    public bool IsSticky { get; }

    /// <summary>The identity up to a few deviations, and a logarithm beyond, so that no one value outweighs a crowd.</summary>
    public static float Squash(double deviations)
    {
        var size = Math.Abs(deviations);
        return (float)(size <= Knee ? deviations : Math.CopySign(Knee * (1 + Math.Log(Math.Min(size, 1e30) / Knee)), deviations));
    }

    /// <summary>It is NaN for a value that is missing or cannot be judged.</summary>
    public float Scale(double value, double position)
    {
        if (!IsKnown || double.IsNaN(value))
        {
            return float.NaN;
        }

        var deviation = Column.Tame(value) - centre - (Slope * (position - origin));
        return spread > 0 ? Squash(deviation / spread) : ScaleConstant(deviation);
    }

    /// <summary>
    /// A constant has no unit to measure by. A step of one is a flag or a count at work, and rounding is nothing.
    /// Nor is any move from 0, where costs, errors and traffic rest.
    /// </summary>
    private float ScaleConstant(double deviation) =>
        centre == 0 || Math.Abs(deviation) <= 1e-6 * Math.Abs(centre) ? 0
        : Math.Sign(deviation) * (Math.Abs(deviation) == 1 && double.IsInteger(centre) ? 1 : breach);

    /// <summary>The mean absolute deviation, with the wildest values capped, as a normal's standard deviation.</summary>
    /// <param name="values">Those before the median's place are no larger than it, and those after no smaller.</param>
    private double SpreadOf(Span<double> values)
    {
        var middle = Quantiles.RankOf(0.5, values.Length);
        var high = Selection.At(values[middle..], Quantiles.RankOf(Cap, values.Length) - middle);
        var low = middle > 0 ? Selection.At(values[..middle], Quantiles.RankOf(1 - Cap, values.Length)) : centre;
        var cap = Math.Max(high - centre, centre - low);
        cap = cap > 0 ? cap : Math.Max(Selection.At(values, values.Length - 1) - centre, centre - Selection.At(values, 0));
        double sum = 0, squares = 0;
        foreach (var value in values)
        {
            var size = Math.Min(Math.Abs(value - centre) / cap, 1);
            sum += size;
            squares += size * size;
        }

        // A field that seldom leaves one value, such as a flag, is measured by how far it goes when it does.
        return cap == 0 ? 0 : Math.Max(cap * Math.Max(1.25 * sum / values.Length, squares / sum / Rare), 1e-14 * Math.Abs(centre));
    }
}
