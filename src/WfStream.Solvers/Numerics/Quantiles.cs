namespace WfStream.Solvers.Numerics;

/// <summary>Order statistics of one field.</summary>
internal static class Quantiles
{
    private const int FewestGrades = 16;

    /// <summary>The chosen rows' values of a field, ascending, without the missing ones and with infinities made finite.</summary>
    public static Span<double> SortedColumn(ReadOnlySpan<double> rows, int fields, int field, ReadOnlySpan<int> chosen, Span<double> buffer)
    {
        var count = 0;
        foreach (var row in chosen)
        {
            var value = rows[(row * fields) + field];
            if (!double.IsNaN(value))
            {
                buffer[count++] = Math.Clamp(value, double.MinValue, double.MaxValue);
            }
        }

        buffer[..count].Sort();
        return buffer[..count];
    }

    /// <summary>The value at the nearest rank, so it is one that really occurs. It is NaN if there are none.</summary>
    public static double Of(ReadOnlySpan<double> sorted, double level) =>
        sorted.IsEmpty ? double.NaN : sorted[RankOf(level, sorted.Length)];

    public static int RankOf(double level, int count) => (int)Math.Round(level * (count - 1));

    /// <summary>Whether there are enough different values for a measurement, and not just a few codes or ratings.</summary>
    public static bool IsGraded(ReadOnlySpan<double> sorted)
    {
        var different = 1;
        for (var place = 1; place < sorted.Length && different < FewestGrades; place++)
        {
            different += sorted[place] > sorted[place - 1] ? 1 : 0;
        }

        return different == FewestGrades;
    }
}
