using System.Numerics;

namespace WfStream.Actors.Incidents;

/// <summary>Consecutive values of a series. A range that it has no value for runs from infinity down to minus infinity.</summary>
/// <param name="Offset">That of its first record.</param>
/// <param name="Time">The time of that record in Unix seconds, or NaN.</param>
/// <param name="KeptLow">The least kept value.</param>
/// <param name="KeptHigh">The greatest.</param>
/// <param name="RejectedLow">The least rejected value.</param>
/// <param name="RejectedHigh">The greatest.</param>
internal readonly record struct Bucket(
    long Offset, double Time, double KeptLow, double KeptHigh, double RejectedLow, double RejectedHigh)
{
    private const double None = double.PositiveInfinity;

    public bool HasKept => KeptLow <= KeptHigh;

    public bool HasRejected => RejectedLow <= RejectedHigh;

    public static Bucket Empty(long offset, double time) => new(offset, time, None, -None, None, -None);

    public static Bucket Of(in SeriesValue each) =>
        double.IsNaN(each.Value) ? Empty(each.Offset, each.Time)
        : each.IsRejected ? new(each.Offset, each.Time, None, -None, each.Value, each.Value)
        : new(each.Offset, each.Time, each.Value, each.Value, None, -None);

    public Bucket With(in Bucket later) => new(
        Offset,
        double.IsNaN(Time) ? later.Time : Time,
        Math.Min(KeptLow, later.KeptLow),
        Math.Max(KeptHigh, later.KeptHigh),
        Math.Min(RejectedLow, later.RejectedLow),
        Math.Max(RejectedHigh, later.RejectedHigh));
}

/// <summary>
/// Any number of a series' values in a bounded number of buckets, which double in width as it grows. No extreme is
/// lost.
/// </summary>
internal sealed class Trace
{
    public const int MostBuckets = 160;

    public List<Bucket> Buckets { get; init; } = [];

    /// <summary>How many values it has been given.</summary>
    public long Count { get; set; }

    /// <summary>Whether it has as many buckets as its values need. Only a damaged stored one has not.</summary>
    public bool IsSound => Count < 1L << 60 && Buckets.Count == (Count == 0 ? 0 : (Count + Width - 1) / Width);

    /// <summary>How many values a bucket holds: the least power of two at which all fit.</summary>
    private long Width => (long)BitOperations.RoundUpToPowerOf2((ulong)(Count + MostBuckets - 1) / MostBuckets);

    public void Add(in SeriesValue value)
    {
        if (Count > 0 && (Count & (Width - 1)) != 0)
        {
            Buckets[^1] = Buckets[^1].With(Bucket.Of(value));
        }
        else
        {
            if (Buckets.Count == MostBuckets)
            {
                Widen();
            }

            Buckets.Add(Bucket.Of(value));
        }

        Count++;
    }

    /// <summary>Joins the buckets in pairs.</summary>
    private void Widen()
    {
        for (int pair = 0; pair < MostBuckets / 2; pair++)
        {
            Buckets[pair] = Buckets[2 * pair].With(Buckets[(2 * pair) + 1]);
        }

        Buckets.RemoveRange(MostBuckets / 2, MostBuckets / 2);
    }
}
