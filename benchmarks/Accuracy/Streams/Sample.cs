using MathNet.Numerics.Statistics;

namespace WfStream.Accuracy.Streams;

/// <summary>The good records of one stream, with what a fault needs to know about them.</summary>
internal sealed class Sample
{
    private const int MostBlocks = 12;

    public Sample(Table table, int block, Random random)
    {
        var count = Math.Min(MostBlocks, table.Normal.Length / block) * block;
        Rows = table.IsOrdered ? [.. table.Normal.Skip(random.Next(table.Normal.Length - count)).Take(count)] : random.Some(table.Normal, count);
        Anomalies = table.Anomalies;
        var columns = Fields.Select(field => Rows.Select(row => row[field]).Where(double.IsFinite).ToArray()).ToArray();
        Means = Array.ConvertAll(columns, column => column.Mean());
        Deviations = Array.ConvertAll(columns, column => column.PopulationStandardDeviation());
        Measurements = [.. Fields.Where(field => columns[field].Distinct().Skip(8).Any())];
        Measurements = Measurements.Length > 1 ? Measurements : [.. Fields.Where(field => Deviations[field] > 0)];
    }

    public double[][] Rows { get; }

    public double[][] Anomalies { get; }

    public double[] Means { get; }

    public double[] Deviations { get; }

    /// <summary>The fields that are not flags or codes.</summary>
    public int[] Measurements { get; }

    public IEnumerable<int> Fields => Enumerable.Range(0, Rows[0].Length);
}
