using Confluent.Kafka;
using WfStream.Actors.Events;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>
/// How a newly owned partition goes on, once the consumer's position has been compared with the stored progress.
/// </summary>
internal abstract record StartingPoint
{
    /// <summary>
    /// From where the consumer is, with this state. There is no bookmark for state that must be left untouched.
    /// </summary>
    public sealed record Here(IReadOnlyList<StateEntry> State, Bookmark? Bookmark) : StartingPoint;

    /// <summary>From another offset, because the group has none and the consumer has guessed.</summary>
    public sealed record Elsewhere(long Offset, Degraded News) : StartingPoint;
}

/// <summary>
/// Finds starting points. Brokers forget an idle group's offsets, whereas an operator who rewinds sets them: so no
/// offset means that the stored progress holds, and an earlier offset means that it does not.
/// </summary>
internal sealed class StartingPoints(IKafkaClients kafka, KafkaOptions options, TopicConfig input, CancellationToken ended)
{
    private readonly string topic = options.Topics.Input;

    public Dictionary<OwnedPartition, StartingPoint> Find(List<OwnedPartition> partitions, ILookup<int, StateEntry> state)
    {
        var committed = new Lazy<IReadOnlyDictionary<int, long>>(
            () => kafka.CommittedOffsets(topic, partitions.Select(each => each.Number)));
        var ranges = new Lazy<IReadOnlyList<OffsetRange>>(() => kafka.Ranges(topic, IsolationLevel.ReadUncommitted));
        return partitions.ToDictionary(partition => partition, partition => Find(
            partition,
            [.. state[partition.Number]],
            () => committed.Value.ContainsKey(partition.Number),
            () => ranges.Value[partition.Number]));
    }

    private static bool IsFromNewerRelease(StateEntry entry) =>
        StateEnvelope.Open(entry.Value!)?.Version > StateEnvelope.Version;

    private static StartingPoint.Here Rewound(long position, Progress? stored, List<StateEntry> state, string why)
    {
        var news = new Degraded(
            DegradedCauses.Rewound, $"{why} What was learned from it is forgotten, so judging warms up again.");
        var learned = state.ToLookup(entry => entry.Key != StateKeys.Fields);
        var start = new Progress(position, (stored?.Rewinds ?? 0) + 1) { Arrears = stored?.Arrears ?? default };
        return new([.. learned[false]],
            new Bookmark(start, stored) { Rewind = new(news, [.. learned[true].Select(entry => entry.Key)]) });
    }

    private StartingPoint Find(
        OwnedPartition partition, List<StateEntry> state, Func<bool> hasOffset, Func<OffsetRange> range)
    {
        if (state.Exists(IsFromNewerRelease))
        {
            return new StartingPoint.Here(state, Bookmark: null);
        }

        var (id, position) = (new PartitionId(topic, partition.Number), partition.FirstPosition);
        var stored = state.Find(entry => entry.Key == Progress.Key).Value is { } value ? Progress.Read(value, id) : null;
        state.RemoveAll(entry => entry.Key == Progress.Key);
        if (stored is null)
        {
            return new StartingPoint.Here(state, new Bookmark(new Progress(position), stored: null));
        }

        if (!partition.WasMoved && !hasOffset())
        {
            return IsSameInput(stored, range())
                ? Resume(id, stored, range())
                : Rewound(position, stored, state,
                    $"{id} does not hold what was read from it before, and is read from offset {position}.");
        }

        if (position < stored.NextOffset)
        {
            return Rewound(position, stored, state,
                $"{id} is read again from offset {position}, after it had reached {stored.NextOffset}.");
        }

        // After a move the group has no offset yet, and storing the progress again gives it one.
        return new StartingPoint.Here(
            state, new Bookmark(stored with { NextOffset = position }, partition.WasMoved ? null : stored));
    }

    private StartingPoint.Elsewhere Resume(PartitionId id, Progress stored, OffsetRange range)
    {
        string deleted = range.Start > stored.NextOffset
            ? $" Retention has meanwhile deleted all before offset {range.Start}."
            : "";
        return new(Math.Max(stored.NextOffset, range.Start), new Degraded(
            DegradedCauses.OffsetsExpired,
            $"The group {options.Group} has no offset for {id}, as after a long stop. "
            + $"The stage goes on from offset {stored.NextOffset}, which its state had reached.{deleted} "
            + "To read the partition again, reset the group's offsets to where it should start."));
    }

    /// <summary>Deleting a topic deletes its offsets too, and the records of its successor must not be skipped.</summary>
    private bool IsSameInput(Progress stored, OffsetRange range)
    {
        if (range.End < stored.NextOffset)
        {
            return false;
        }

        if (stored.LastOffset < range.Start)
        {
            return true;
        }

        var last = kafka.Scan(topic, [range with { Start = stored.LastOffset, End = stored.LastOffset + 1 }], ended)
            .FirstOrDefault();
        return last is null ? input.IsCompacted : Progress.ChecksumOf(TopicReading.ToRecord(last)) == stored.LastChecksum;
    }
}
