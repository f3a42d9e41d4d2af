using Microsoft.Extensions.Logging;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Source;

/// <summary>
/// Reads each partition's state and grants its lease, away from the polling thread. It begins when the partition has
/// delivered a record or its end. The consumer holds those back until no open transaction has an offset for the partition,
/// so by then the predecessor can commit nothing more, and the state on the topic belongs to the offset being read.
/// </summary>
internal sealed class LeaseGranter(
    KafkaInstance stage, DecisionFollower decisions, TopicBoard board, Action<PartitionLease> grant, Patience patience)
{
    private readonly StateAddresses addresses = new(stage.Options);
    private readonly ControlTopicCheck control = new(stage);

    public void Run(CancellationToken ended)
    {
        control.ReportIfMissing();
        var starting = stage.Ownership.Starting.Reader;
        while (starting.WaitToReadAsync(ended).AsTask().GetAwaiter().GetResult())
        {
            List<OwnedPartition> waiting = [];
            while (starting.TryRead(out var next))
            {
                waiting.Add(next);
            }

            waiting = [.. waiting.Distinct().Where(partition => !partition.Revoked.IsCancellationRequested)];
            patience.Retry($"read the baselines from {stage.Topics.State.Name}", () => Start(waiting, ended));
        }
    }

    private bool Start(List<OwnedPartition> partitions, CancellationToken ended)
    {
        var reader = new Lazy<StateReader>(() => new StateReader(stage.Kafka, stage.Topics.State, addresses, ended));
        var fresh = partitions.FindAll(partition => partition.Start is null);
        foreach (var portion in fresh.Count > 0 ? reader.Value.InPortions(fresh, stage.Options.StatePortion) : [])
        {
            Place(portion, reader.Value, ended);
            Grant(portion, reader);
        }

        Grant(partitions, reader);
        return true;
    }

    private void Place(List<OwnedPartition> partitions, StateReader reader, CancellationToken ended)
    {
        var state = reader.Read(partitions.Select(partition => partition.Number).ToHashSet());
        var starts = new StartingPoints(stage.Kafka, stage.Options, stage.Topics.InputConfig, ended);
        foreach (var (partition, start) in starts.Find(partitions, state))
        {
            WarnIfUnplaced(partition, start);
            if (start is StartingPoint.Here { Bookmark: { } bookmark })
            {
                control.Compare(bookmark);
            }

            partition.Start = start;
        }
    }

    /// <summary>A lease waits for a record, by when another partition may have chosen the fields.</summary>
    private void Grant(List<OwnedPartition> partitions, Lazy<StateReader> reader)
    {
        foreach (var partition in partitions)
        {
            if (partition is { HasRecords: true, IsLeased: false, Start: StartingPoint.Here start })
            {
                bool hasFields = start.State.Any(entry => entry.Key == StateKeys.Fields);
                grant(Lease(partition, start, hasFields ? null : stage.LatestFields ?? reader.Value.AnyFields()));
                partition.IsLeased = true;
                partition.Start = start with { State = [] };
            }
        }
    }

    private PartitionLease Lease(OwnedPartition partition, StartingPoint.Here start, StateEntry? sharedFields) => new()
    {
        Partition = new PartitionId(stage.Options.Topics.Input, partition.Number),
        Batches = partition.Backlog,
        State = start.State,
        Rewinds = start.Bookmark?.Published.Rewinds ?? 0,
        SharedFields = sharedFields,
        Corrections = () => decisions.Corrections,
        Board = board,
        Revoked = partition.Revoked,
    };

    /// <summary>The first release stored no progress, so its state cannot stand in for offsets that have expired.</summary>
    private void WarnIfUnplaced(OwnedPartition partition, StartingPoint start)
    {
        string topic = stage.Options.Topics.Input;
        if (start is StartingPoint.Here { State: [_, ..], Bookmark.Stored: null }
            && !partition.WasMoved
            && stage.Kafka.CommittedOffsets(topic, [partition.Number]).Count == 0)
        {
            stage.Log.Say(
                LogLevel.Warning,
                $"The group {stage.Options.Group} has no offset for {topic}-{partition.Number}, and "
                + "its state does not tell how far it got. "
                + $"It is read from offset {partition.FirstPosition}, which may repeat records.");
        }
    }
}
