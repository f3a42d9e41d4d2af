using System.Numerics.Tensors;

namespace WfStream.Accuracy.Streams;

/// <summary>
/// Unit vectors around many topics, as text embeddings lie. The anomalies are ordinary records of a few of those
/// topics, so a burst of them is a flood: no record and no field is strange, and only their number is.
/// </summary>
internal static class Embeddings
{
    public const string Name = "embeddings";

    private const int Fields = 384;
    private const int Topics = 200;
    private const int FloodingTopics = 8;

    public static Table Make(int rows, Random random)
    {
        double[] Noise() => [.. Enumerable.Range(0, Fields).Select(_ => random.Normal())];

        var topics = Enumerable.Range(0, Topics).Select(_ => Noise()).ToArray();
        double[][] Around(int count, int amongTopics) => [.. Enumerable.Range(0, count).Select(_ =>
        {
            var row = Noise();
            TensorPrimitives.Add<double>(row, topics[random.Next(amongTopics)], row);
            TensorPrimitives.Divide<double>(row, TensorPrimitives.Norm<double>(row), row);
            return row;
        })];

        return new Table(Name, Around(rows, Topics), Around(rows / 10, FloodingTopics));
    }
}
