using MathNet.Numerics.Statistics;
using WfStream.Solvers.Geometry;

namespace WfStream.Accuracy.Cleaners;

/// <summary>
/// A peer: it rejects a record whose mean distance to the five nearest records kept in the last four windows is over
/// 1.3 times the 99.5th percentile of their own, unless that is half of the window.
/// </summary>
internal sealed class NeighbourCleaner : ICleaner
{
    private const int Neighbours = 5;

    private readonly List<double[][]> past = [];

    public Call[] Clean(double[][] window)
    {
        var history = past.Count > 0 ? [.. past.TakeLast(4).SelectMany(rows => rows)] : window;
        var scales = window[0].Select((_, field) => history.Select(row => row[field]).MeanStandardDeviation()).ToArray();
        float[] Scale(double[][] rows) => [.. rows.SelectMany(row => row.Zip(scales, (value, scale) =>
            (float)((value - scale.Mean) / (scale.StandardDeviation > 0 ? scale.StandardDeviation : 1))))];

        var known = new PointSet(Scale(history), scales.Length);
        var limit = 1.3 * MeanDistances(known, Scale(history[^Math.Min(500, history.Length)..]), skipped: 1).Quantile(0.995);
        var calls = Array.ConvertAll(MeanDistances(known, Scale(window), skipped: 0), distance => new Call(distance > limit));
        calls = 2 * calls.Count(call => call.IsRejected) < calls.Length ? calls : new Call[calls.Length];
        past.Add([.. window.Where((_, row) => !calls[row].IsRejected)]);
        return calls;
    }

    private static double[] MeanDistances(PointSet known, float[] queries, int skipped)
    {
        var distances = new float[queries.Length / known.Fields * (Neighbours + skipped)];
        NearestOfFew.Search(known, known with { Values = queries }, Neighbours + skipped, distances, positions: []);
        return [.. distances.Chunk(Neighbours + skipped).Select(nearest => (double)nearest.Skip(skipped).Average())];
    }
}
