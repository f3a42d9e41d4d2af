using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>How often each exact value occurs in the baseline.</summary>
internal sealed class Commonness
{
    private readonly double[] values;
    private readonly int[] counts;

    public Commonness(ReadOnlySpan<double> all)
    {
        var repeated = Tally.Repeats(all);
        (values, counts, Total) = (new double[repeated.Count], new int[repeated.Count], all.Length);
        var distinct = Total;
        for (var index = 0; index < values.Length; index++)
        {
            (values[index], counts[index]) = repeated[index];
            distinct -= counts[index] - 1;
        }

        Array.Sort(values, counts);
        Typical = (float)Total / distinct;
    }

    public int Total { get; }

    /// <summary>How often a value occurs, on average: 1 for a measurement, and many times for a flag or a code.</summary>
    public float Typical { get; }

    public static Commonness OfField(IRows rows, int field)
    {
        using var values = new PooledBuffer<double>(rows.Count);
        return new Commonness(Column.Read(rows, .., field, values.Span));
    }

    /// <summary>Whether neighbours in the stream are equal clearly more often than values that are far apart.</summary>
    public static bool IsSticky(ReadOnlySpan<double> inOrder)
    {
        int near = 0, apart = 0;
        for (int index = 1, other = inOrder.Length / 3; index < inOrder.Length; index++, other = other + 1 == inOrder.Length ? 0 : other + 1)
        {
            near += inOrder[index] == inOrder[index - 1] ? 1 : 0;
            apart += inOrder[index] == inOrder[other] ? 1 : 0;
        }

        return near - apart > 4 * Math.Sqrt(near + apart);
    }

    /// <summary>It is 0 for a value that occurs at most once.</summary>
    public int CountOf(double value) => values.AsSpan().BinarySearch(value) is >= 0 and var index ? counts[index] : 0;
}
