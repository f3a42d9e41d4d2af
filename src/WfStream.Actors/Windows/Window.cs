using WfStream.Actors.Sources;

namespace WfStream.Actors.Windows;

/// <summary>What closed a window.</summary>
internal enum WindowClose
{
    Count,
    Age,
    Bytes,
    RecordTime,
    End,
}

/// <summary>A contiguous run of one partition's records.</summary>
/// <param name="Lease">The lease that it was read under.</param>
/// <param name="Number">Counts the lease's windows from 1.</param>
/// <param name="Records">At least one record, in offset order.</param>
/// <param name="ClosedBy">What closed it.</param>
/// <param name="ClosedAt">When it closed, by the actor system's clock.</param>
/// <param name="EndOffset">The offset after the partition's last record at that time, where known.</param>
internal sealed record Window(
    PartitionLease Lease,
    long Number,
    ReadOnlyMemory<InputRecord> Records,
    WindowClose ClosedBy,
    DateTimeOffset ClosedAt,
    long? EndOffset = null)
{
    public PartitionId Partition => Lease.Partition;

    public long FirstOffset => Records.Span[0].Offset;

    /// <summary>The offset to commit once the window is published.</summary>
    public long NextOffset => Records.Span[^1].Offset + 1;

    /// <summary>Unique across instances and restarts: <c>topic-partition-firstOffset</c>, with <c>.r1</c> after one rewind.</summary>
    public string Id => IdOf(Partition, FirstOffset, Lease.Rewinds);

    public static string IdOf(PartitionId partition, long firstOffset, int rewinds) =>
        rewinds == 0 ? $"{partition}-{firstOffset}" : $"{partition}-{firstOffset}.r{rewinds}";
}
