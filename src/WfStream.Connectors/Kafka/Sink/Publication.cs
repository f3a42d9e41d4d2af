using Confluent.Kafka;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>One partition's part in a commit.</summary>
/// <param name="Partition">The partition, whose lease was live when this was made.</param>
/// <param name="Bookmark">Its bookmark.</param>
/// <param name="Windows">Its windows, in order. There are none if only its offset moves.</param>
/// <param name="Reached">Its progress once they are published.</param>
internal sealed record Publication(OwnedPartition Partition, Bookmark Bookmark, List<CleanedWindow> Windows, Progress Reached)
{
    /// <summary>The windows of the leases that are still live.</summary>
    public static List<Publication> OfWindows(IReadOnlyList<CleanedWindow> windows, Ownership ownership) =>
    [
        .. from window in windows
           let partition = ownership.Partitions.GetValueOrDefault(window.Window.Partition.Number)
           where partition is not null && !window.Window.Lease.Revoked.IsCancellationRequested
           group window by partition into own
           select Of(own.Key, [.. own]),
    ];

    /// <summary>
    /// The partitions that have no work in hand, and whose stored progress is not where they stand: as when the input ends
    /// in markers or aborted records, which would show as lag for ever, or when their arrears are due.
    /// </summary>
    /// <param name="ownership">The partitions.</param>
    /// <param name="isLast">Whether no more windows will come, so that nothing may wait for one.</param>
    public static List<Publication> OfIdlePartitions(Ownership ownership, bool isLast) =>
    [
        .. from partition in ownership.Partitions.Values
           let bookmark = partition.Bookmark
           let position = partition.IdlePosition
           where bookmark is { Rewind: null } && position > 0 && !partition.Revoked.IsCancellationRequested
           let published = bookmark.Published
           let reached = published with
           {
               NextOffset = Math.Max(position.Value, published.NextOffset),
               Arrears = published.Arrears.At(DateTimeOffset.UtcNow, isLast),
           }
           let willCommitSoon = reached.Arrears.Untold is not null
           where reached != (willCommitSoon ? published : bookmark.Stored)
           select new Publication(partition, bookmark, [], reached),
    ];

    public TopicPartitionOffset Offset(string topic) => new(topic, Partition.Number, Reached.NextOffset);

    private static Publication Of(OwnedPartition partition, List<CleanedWindow> windows)
    {
        var bookmark = partition.Bookmark ?? throw new InvalidOperationException(
            "A window came from state that cannot be read.");
        windows[0] = bookmark.Rewind?.AddTo(windows[0]) ?? windows[0];
        var reached = bookmark.Published.After(windows[^1].Window.Records.Span[^1]) with
        {
            Arrears = windows.Aggregate(bookmark.Published.Arrears, (arrears, window) => arrears.After(window)),
        };
        return new Publication(partition, bookmark, windows, reached);
    }
}
