using MathNet.Numerics.Statistics;

namespace WfStream.Accuracy.Cleaners;

/// <summary>
/// A peer: range, spike and flat-line tests in the manner of the ocean observatories' QARTOD manuals. The limits that an
/// expert would set come from the last four windows.
/// </summary>
internal sealed class QartodCleaner : ICleaner
{
    private const int FlatRun = 30;
    private const double Tail = 0.005;

    private readonly List<double[][]> past = [];

    public Call[] Clean(double[][] window)
    {
        var history = past.Count > 0 ? [.. past.TakeLast(4).SelectMany(rows => rows)] : window;
        var calls = new Call[window.Length];
        for (var field = 0; field < window[0].Length; field++)
        {
            var (values, known) = (Array.ConvertAll(window, row => row[field]), Array.ConvertAll(history, row => row[field]));
            foreach (var row in OutOfRange(values, known).Concat(Spikes(values, known)).Concat(FlatLines(values, known)))
            {
                calls[row] = new Call(IsRejected: true, field);
            }
        }

        past.Add(window);
        return calls;
    }

    /// <summary>More than the known range's width beyond it.</summary>
    private static IEnumerable<int> OutOfRange(double[] values, double[] known)
    {
        var (low, high) = (Quantile(known, Tail), Quantile(known, 1 - Tail));
        var width = high - low;
        return Enumerable.Range(0, width > 0 ? values.Length : 0)
            .Where(row => values[row] < low - width || values[row] > high + width);
    }

    /// <summary>Three times further beyond both neighbours than known values rarely are.</summary>
    private static IEnumerable<int> Spikes(double[] values, double[] known)
    {
        var limit = 3 * Quantile([.. known.Select((_, row) => BeyondNeighbours(known, row))], 1 - Tail);
        return Enumerable.Range(0, limit > 0 ? values.Length : 0).Where(row => BeyondNeighbours(values, row) > limit);
    }

    /// <summary>The same as the 30 values before it, in a field that changes at most of its steps.</summary>
    private static IEnumerable<int> FlatLines(double[] values, double[] known)
    {
        var changes = known.Skip(1).Where((value, before) => value != known[before]).Count();
        var isLively = 2 * changes > known.Length - 1;
        for (int row = 1, repeats = 0; isLively && row < values.Length; row++)
        {
            repeats = values[row] == values[row - 1] ? repeats + 1 : 0;
            if (repeats >= FlatRun)
            {
                yield return row;
            }
        }
    }

    /// <summary>It is negative for a value that lies between them.</summary>
    private static double BeyondNeighbours(double[] values, int row)
    {
        var (before, after) = (values[Math.Max(0, row - 1)], values[Math.Min(values.Length - 1, row + 1)]);
        return Math.Max(Math.Min(before, after) - values[row], values[row] - Math.Max(before, after));
    }

    private static double Quantile(double[] values, double share) => values.QuantileCustom(share, QuantileDefinition.R7);
}
