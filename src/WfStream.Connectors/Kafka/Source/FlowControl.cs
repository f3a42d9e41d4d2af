using System.Diagnostics;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Source;

/// <summary>
/// Holds the poll back when the pipeline is behind. Pausing a partition throws away what the client has fetched ahead,
/// so a short delay is simply waited out. Only a long one pauses the partition, and then the poll goes on, which keeps
/// the member in its group and the other partitions moving.
/// </summary>
internal sealed class FlowControl(Ownership ownership, KafkaOptions options)
{
    private readonly object taken = new();

    public Backlog NewBacklog() => new(() =>
    {
        lock (taken)
        {
            Monitor.Pulse(taken);
        }
    });

    /// <summary>Returns when a partition that has just been given records has room for more, or is paused.</summary>
    /// <param name="partition">The partition.</param>
    /// <param name="start">When this round of waiting began. Partitions share it, so that many cannot hold the poll up for longer than one.</param>
    public void AwaitRoom(OwnedPartition partition, long start)
    {
        lock (taken)
        {
            while (IsFull(partition) && Stopwatch.GetElapsedTime(start) < options.Pause)
            {
                Monitor.Wait(taken, options.Tick);
            }
        }

        if (IsFull(partition))
        {
            Pause(partition);
        }
    }

    public void Pause(OwnedPartition partition)
    {
        if (!partition.IsPaused)
        {
            ownership.Member.Pause(partition.Number);
            partition.IsPaused = true;
        }
    }

    public void ResumeIfRoom(OwnedPartition partition)
    {
        if (partition is { IsPaused: true, HasEnded: false, Revoked.IsCancellationRequested: false } && partition.Backlog.Bytes <= FairShare() / 2)
        {
            Resume(partition);
        }
    }

    public void Resume(OwnedPartition partition)
    {
        if (partition.IsPaused)
        {
            ownership.Member.Resume(partition.Number);
            partition.IsPaused = false;
        }
    }

    private long FairShare() => options.BacklogBytes / Math.Max(1, ownership.Partitions.Count);

    /// <summary>One partition may use the whole allowance, but never keeps another from its share: so twice the allowance is the bound.</summary>
    private bool IsFull(OwnedPartition partition) =>
        !partition.Revoked.IsCancellationRequested
        && partition.Backlog.Bytes > FairShare()
        && ownership.Partitions.Sum(each => each.Value.Backlog.Bytes) > options.BacklogBytes;
}
