namespace WfStream.Accuracy.Streams;

/// <summary>Random values of the kinds that streams and faults are made from.</summary>
internal static class Draws
{
    public static double Normal(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static int Sign(this Random random) => (2 * random.Next(2)) - 1;

    public static T One<T>(this Random random, T[] items) => items[random.Next(items.Length)];

    /// <summary>Distinct items, as many as asked for or as there are.</summary>
    public static T[] Some<T>(this Random random, IEnumerable<T> items, int count)
    {
        var shuffled = items.ToArray();
        random.Shuffle(shuffled);
        return shuffled[..Math.Min(count, shuffled.Length)];
    }
}
