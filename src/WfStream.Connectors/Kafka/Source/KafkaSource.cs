using System.Diagnostics;
using System.Threading.Channels;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Events;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Source;

/// <summary>The polling thread. It follows the group's decisions, and passes each partition's records to its lease.</summary>
internal sealed class KafkaSource(
    KafkaInstance stage, DecisionFollower decisions, EndOfInput? end, CancellationToken stopping)
    : IRecordSource, IRebalanceListener
{
    /// <summary>A round of polling ends at this many records or bytes, so that handing over costs little for each record.</summary>
    private const int RoundRecords = 500;
    private const int RoundBytes = 256 * 1024;

    /// <summary>How long a rebalance, or leaving the group, waits for the last commit.</summary>
    private static readonly TimeSpan HandoverTime = TimeSpan.FromSeconds(10);

    private readonly Channel<PartitionLease> leases = Channel.CreateUnbounded<PartitionLease>();
    private readonly Ownership ownership = stage.Ownership;
    private readonly FlowControl flow = new(stage.Ownership, stage.Options);
    private long lastChores;
    private ErrorCode lastError;

    public ChannelReader<PartitionLease> Leases => leases.Reader;

    public IReadOnlyList<Acceptance> Acceptances => decisions.Acceptances;

    private bool IsDraining => stage.Status.IsDraining;

    public void Grant(PartitionLease lease) => leases.Writer.TryWrite(lease);

    /// <summary>Ends the pipeline without publishing more.</summary>
    public void Abandon()
    {
        leases.Writer.TryComplete();
        ownership.RevokeAll();
    }

    /// <summary>Polls until the pipeline has ended, and then leaves the group.</summary>
    public void Run(CancellationToken ended)
    {
        // No window may be judged before the decisions of the past are known.
        while (!decisions.CaughtUp.Wait(stage.Options.Tick, ended) && !stopping.IsCancellationRequested)
        {
            stage.Status.NotePoll();
        }

        Join();
        try
        {
            while (!ended.IsCancellationRequested)
            {
                Gather();
                Pass();
                Attend();
            }

            CommitLastOffsets();
        }
        finally
        {
            ownership.RevokeAll();
            ownership.WhenIdle(HandoverTime, Leave);
        }
    }

    void IRebalanceListener.Assigned(IReadOnlyList<int> partitions)
    {
        stage.Status.IsInGroup = true;
        foreach (int number in partitions)
        {
            ownership.Partitions[number] = new OwnedPartition(number, flow.NewBacklog());
        }

        Announce(LifecyclePhase.Assigned, partitions);
    }

    void IRebalanceListener.Revoked(IReadOnlyList<int> partitions, bool areLost)
    {
        List<OwnedPartition> leaving = [.. partitions.Select(ownership.Partitions.GetValueOrDefault).OfType<OwnedPartition>()];
        leaving.ForEach(partition => partition.Revoke());
        if (areLost)
        {
            stage.Status.IsInGroup = false;
        }
        else if (leaving.Count > 0)
        {
            // Windows that are not being published are dropped. Letting the others commit spares an abort, or repeats.
            ownership.WhenIdle(HandoverTime, () => ownership.CommitOffsets(leaving));
        }

        // A pause would outlive the assignment.
        leaving.ForEach(flow.Resume);
        leaving.ForEach(partition => ownership.Partitions.TryRemove(partition.Number, out _));
        Announce(LifecyclePhase.Revoked, [.. leaving.Select(partition => partition.Number)], areLost ? "the group lost touch with it" : null);
    }

    private void Join() => ownership.Member = stage.Kafka.Join(stage.Options.Topics.Input, this);

    private void Leave()
    {
        ownership.RevokeAll();
        ownership.Partitions.Clear();
        (stage.Status.IsInGroup, stage.Status.Partitions) = (false, []);
        ownership.Member.Dispose();
    }

    private void Gather()
    {
        long bytes = 0;
        for (int count = 0; count < RoundRecords && bytes < RoundBytes && Poll(count == 0 ? stage.Options.Tick : TimeSpan.Zero) is { } next; count++)
        {
            if (ownership.Partitions.TryGetValue(next.Partition, out var partition))
            {
                bytes += Take(next, partition);
            }
        }

        stage.Status.NotePoll();
    }

    private long Take(ConsumeResult<byte[]?, byte[]?> next, OwnedPartition partition)
    {
        // What is dropped here is never committed, so the next owner reads it.
        if (partition.HasEnded || partition.Revoked.IsCancellationRequested || IsDraining)
        {
            flow.Pause(partition);
            return 0;
        }

        long weight = 0;
        var before = (partition.HasPosition, partition.HasRecords);
        if (next.IsPartitionEOF || end?.IsBeyond(partition.Number, next.Offset) == true)
        {
            partition.CatchUp(next.Offset);
        }
        else
        {
            weight = partition.Gather(TopicReading.ToRecord(next));
        }

        if ((partition.HasPosition, partition.HasRecords) != before)
        {
            ownership.Starting.Writer.TryWrite(partition);
        }

        if (end?.IsBeyond(partition.Number, next.Offset + (next.IsPartitionEOF ? 0 : 1)) == true)
        {
            partition.End(ownership.Member);
        }

        return weight;
    }

    private ConsumeResult<byte[]?, byte[]?>? Poll(TimeSpan timeout)
    {
        try
        {
            return ownership.Member.Poll(timeout);
        }
        catch (KafkaException failure) when (!failure.Error.IsFatal && KafkaErrors.Remedy(failure.Error) is null)
        {
            // The client recovers from these by itself, and repeats them until it does.
            stage.Log.Say(failure.Error.Code == lastError ? LogLevel.Debug : LogLevel.Warning, $"While reading {stage.Options.Topics.Input}: {failure.Error.Reason}.");
            lastError = failure.Error.Code;
            return null;
        }
    }

    private void Pass()
    {
        long start = Stopwatch.GetTimestamp();
        foreach (var (_, partition) in ownership.Partitions)
        {
            if (partition.HandOver(ownership.Member))
            {
                flow.AwaitRoom(partition, start);
            }

            flow.ResumeIfRoom(partition);
        }
    }

    private void Attend()
    {
        if (stopping.IsCancellationRequested && !IsDraining)
        {
            Drain("it was asked to stop");
        }

        if (ownership.MustRejoin && !IsDraining)
        {
            ownership.WhenIdle(TimeSpan.Zero, Rejoin);
        }

        if (Stopwatch.GetElapsedTime(lastChores) < stage.Options.Tick)
        {
            return;
        }

        lastChores = Stopwatch.GetTimestamp();
        MoveToStoredProgress();
        var owned = ownership.Partitions.Values;
        stage.Status.Partitions = [.. owned.Select(partition => partition.Status(DateTimeOffset.UtcNow)).OrderBy(status => status.Number)];
        RetryOffsets();
        if (!IsDraining && stage.Status.IsInGroup && !ownership.MustRejoin && end?.IsReached(ownership) == true)
        {
            Drain("it reached the end of the input");
        }
    }

    /// <summary>Such a partition has no lease, so what it has read is simply dropped.</summary>
    private void MoveToStoredProgress()
    {
        foreach (var (number, partition) in ownership.Partitions)
        {
            if (partition.Start is StartingPoint.Elsewhere(var offset, var news)
                && !partition.Revoked.IsCancellationRequested && !IsDraining)
            {
                flow.Resume(partition);
                ownership.Member.Seek(number, offset);
                partition.Revoke();
                ownership.Partitions[number] = new OwnedPartition(number, flow.NewBacklog()) { WasMoved = true };
                stage.Announce(news);
            }
        }
    }

    private void Rejoin()
    {
        ownership.MustRejoin = false;
        Leave();
        Join();
    }

    /// <summary>Stops reading. Polling goes on, because the windows in hand can only be committed by a member of the group.</summary>
    private void Drain(string reason)
    {
        stage.Status.IsDraining = true;
        stage.Announce(new Lifecycle(LifecyclePhase.Draining, stage.Options.Instance, Detail: reason));
        foreach (var partition in ownership.Partitions.Values)
        {
            partition.End(ownership.Member);
        }

        leases.Writer.TryComplete();
    }

    /// <summary>Offers again the offsets that the group refused, and says whether there were any.</summary>
    private bool RetryOffsets()
    {
        bool isBehind = stage.Status.IsBrokerReachable && ownership.Partitions.Values.Any(ownership.IsBehind);
        if (isBehind)
        {
            ownership.WhenIdle(TimeSpan.Zero, () => ownership.CommitOffsets(ownership.Partitions.Values));
        }

        return isBehind;
    }

    private void CommitLastOffsets()
    {
        stage.Status.IsDraining = true;
        long start = Stopwatch.GetTimestamp();
        while (RetryOffsets() && Stopwatch.GetElapsedTime(start) < HandoverTime)
        {
            Gather();
        }
    }

    private void Announce(LifecyclePhase phase, IReadOnlyList<int> partitions, string? detail = null)
    {
        if (partitions.Count > 0)
        {
            stage.Announce(new Lifecycle(phase, stage.Options.Instance, partitions, detail));
        }
    }
}
