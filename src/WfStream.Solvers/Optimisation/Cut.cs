namespace WfStream.Solvers.Optimisation;

/// <summary>Where the line between kept and rejected records falls. It cuts by count, since a quantile fails when scores tie.</summary>
internal static class Cut
{
    /// <summary>⌊αn⌋ for α as it was written: 0.29 of 100 is 29, though the product of the doubles is just below.</summary>
    public static int Count(double alpha, int records) =>
        Math.Min((int)Math.Floor(alpha * records * (1 + 1e-15)), Math.Max(0, records - 1));

    /// <summary>Marks the highest scores. Of records that tie, the later go first.</summary>
    public static bool[] Highest(ReadOnlySpan<double> scores, int count)
    {
        var marked = new bool[scores.Length];
        if (count == 0)
        {
            return marked;
        }

        var sorted = scores.ToArray();
        Array.Sort(sorted);
        var threshold = sorted[^count];
        var ties = sorted.AsSpan(sorted.Length - count).Count(threshold);
        for (var record = scores.Length - 1; record >= 0; record--)
        {
            marked[record] = scores[record] > threshold || (scores[record] == threshold && ties-- > 0);
        }

        return marked;
    }

    /// <summary>
    /// The paper's estimate of αn: how many of the ascending weights lie below their largest gap. It looks no further
    /// than <paramref name="most"/>, as a gap among the heaviest says nothing about contamination. With no gap it is 0.
    /// </summary>
    public static int AtLargestGap(ReadOnlySpan<double> ascending, int most)
    {
        var (count, widest) = (0, 0.0);
        for (var below = 1; below <= most; below++)
        {
            if (ascending[below] - ascending[below - 1] > widest)
            {
                (count, widest) = (below, ascending[below] - ascending[below - 1]);
            }
        }

        return count;
    }

    /// <summary>
    /// The same estimate from scores that have no upper bound, where the largest gap would always follow the one
    /// wildest record. They become weights in (0, 1] first, on the scale of the scores that must be kept.
    /// </summary>
    public static int AtLargestScoreGap(ReadOnlySpan<double> scores, int most)
    {
        var weights = scores.ToArray();
        Array.Sort(weights);
        var least = Math.Min(0, weights[0]);
        var usual = weights[^(most + 1)] - least;
        Array.Reverse(weights);
        foreach (ref var weight in weights.AsSpan())
        {
            weight = weight - least <= usual ? 1 / 3.0 : 1 / (2 + ((weight - least) / usual));
        }

        return AtLargestGap(weights, most);
    }
}
