using MathNet.Numerics.Statistics;

namespace WfStream.Accuracy.Cleaners;

/// <summary>A peer: it rejects a record with any field more than six robust deviations from its median in the last four windows.</summary>
internal sealed class MedianCleaner : ICleaner
{
    private readonly List<double[][]> past = [];

    public Call[] Clean(double[][] window)
    {
        var history = past.Count > 0 ? [.. past.TakeLast(4).SelectMany(rows => rows)] : window;
        var limits = window[0].Select((_, field) =>
        {
            var values = Array.ConvertAll(history, row => row[field]);
            var centre = values.Median();
            var spread = 1.4826 * values.Select(value => Math.Abs(value - centre)).Median();
            spread = spread > 0 ? spread : values.PopulationStandardDeviation();
            return (Centre: centre, Reach: spread > 0 ? 6 * spread : double.PositiveInfinity);
        }).ToArray();
        past.Add(window);
        return Array.ConvertAll(window, row => new Call(row.Where((value, field) => Math.Abs(value - limits[field].Centre) > limits[field].Reach).Any()));
    }
}
