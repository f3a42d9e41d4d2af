namespace WfStream.Accuracy.Cleaners;

/// <summary>What a user might run instead.</summary>
internal static class Peers
{
    public static ICleaner Create(CleanerKind kind, int seed) => kind switch
    {
        CleanerKind.Forest => new ForestCleaner(seed),
        CleanerKind.Median => new MedianCleaner(),
        CleanerKind.Neighbours => new NeighbourCleaner(),
        CleanerKind.Hampel => new HampelCleaner(),
        CleanerKind.Qartod => new QartodCleaner(),
        _ => throw new ArgumentException($"{kind} is not a peer."),
    };
}
