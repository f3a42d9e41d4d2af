namespace WfStream.Accuracy.Cleaners;

/// <summary>A peer: an Isolation Forest fitted to each window, with scikit-learn's defaults of 100 trees, 256 records each and a threshold of 0.5.</summary>
internal sealed class ForestCleaner(int seed) : ICleaner
{
    private const int Trees = 100;
    private const int MostSampled = 256;

    private readonly Random random = new(seed);

    public Call[] Clean(double[][] window)
    {
        var sampled = Math.Min(MostSampled, window.Length);
        var paths = new double[window.Length];
        int[] rows = [.. Enumerable.Range(0, window.Length)], fields = [.. Enumerable.Range(0, window[0].Length)];
        for (var tree = 0; tree < Trees; tree++)
        {
            random.Shuffle(rows);
            Grow([.. rows.Take(sampled)], rows, depth: 0);
        }

        // The score 2^(−path / average path) is above 0.5 where the path is shorter than the average.
        return Array.ConvertAll(paths, path => new Call(path / Trees < AveragePath(sampled)));

        void Grow(Span<int> sample, Span<int> arriving, int depth)
        {
            if (sample.Length > 1 && 1 << depth < sampled && Cut(window, sample, fields) is var (field, level))
            {
                var (left, arrivingLeft) = (Partition(window, sample, field, level), Partition(window, arriving, field, level));
                Grow(sample[..left], arriving[..arrivingLeft], depth + 1);
                Grow(sample[left..], arriving[arrivingLeft..], depth + 1);
                return;
            }

            var path = depth + AveragePath(sample.Length);
            foreach (var row in arriving)
            {
                paths[row] += path;
            }
        }
    }

    private static double AveragePath(int count) => count <= 2 ? Math.Max(0, count - 1) : (2 * (Math.Log(count - 1) + 0.5772156649)) - (2.0 * (count - 1) / count);

    private static int Partition(double[][] window, Span<int> rows, int field, double level)
    {
        var left = 0;
        for (var place = 0; place < rows.Length; place++)
        {
            var row = rows[place];
            (rows[place], rows[left]) = (rows[left], row);
            left += window[row][field] <= level ? 1 : 0;
        }

        return left;
    }

    /// <summary>A random level in a random field that varies in the sample, if one does.</summary>
    private (int Field, double Level)? Cut(double[][] window, ReadOnlySpan<int> sample, int[] fields)
    {
        for (var tried = 0; tried < fields.Length; tried++)
        {
            var drawn = random.Next(tried, fields.Length);
            (fields[tried], fields[drawn]) = (fields[drawn], fields[tried]);
            var (low, high) = (double.MaxValue, double.MinValue);
            foreach (var row in sample)
            {
                (low, high) = (Math.Min(low, window[row][fields[tried]]), Math.Max(high, window[row][fields[tried]]));
            }

            if (high > low)
            {
                return (fields[tried], low + ((high - low) * random.NextDouble()));
            }
        }

        return null;
    }
}
