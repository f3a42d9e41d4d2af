using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>
/// Topics in memory under Kafka's rules for transactions: messages and offsets commit together, aborted messages are
/// hidden, readers stop at the oldest open transaction, and a new epoch fences the old. Retention, compaction and the
/// expiry of offsets happen when they are called for. Callers hold <see cref="Gate"/>.
/// </summary>
internal sealed class SimulatedLog
{
    private readonly Dictionary<string, List<Entries>> topics = [];
    private readonly Dictionary<string, int> epochs = [];
    private readonly Dictionary<string, Transaction> open = [];
    private readonly List<Transaction> unmarked = [];
    private int created;

    public Lock Gate { get; } = new();

    /// <summary>The group's committed offsets in the input.</summary>
    public Dictionary<int, long> Offsets { get; } = [];

    /// <summary>Each topic's properties.</summary>
    public Dictionary<string, Dictionary<string, string>> Properties { get; } = [];

    /// <summary>Each topic's id, which a successor of the same name does not share.</summary>
    public Dictionary<string, string> Ids { get; } = [];

    public IReadOnlyCollection<string> OpenIds => open.Keys;

    public int Partitions(string topic) => topics.GetValueOrDefault(topic)?.Count ?? 0;

    public void Grow(string topic, int partitions)
    {
        if (topics.TryAdd(topic, []))
        {
            Ids[topic] = $"id-{++created}";
        }

        Properties.TryAdd(topic, new()
        {
            [TopicConfig.Cleanup] = "delete",
            [TopicConfig.RetentionMs] = "604800000",
            [TopicConfig.RetentionBytes] = "-1",
            [TopicConfig.MaxMessageBytes] = "1048588",
            [TopicConfig.MinInSync] = "1",
            [TopicConfig.Replication] = "1",
        });
        while (topics[topic].Count < partitions)
        {
            topics[topic].Add([]);
        }
    }

    public TopicConfig ConfigOf(string topic) => new(new Dictionary<string, string>(Properties[topic]));

    public void Delete(string topic)
    {
        topics.Remove(topic);
        Properties.Remove(topic);
        Ids.Remove(topic);
    }

    public long StartOf(string topic, int partition) => topics[topic][partition].Start;

    public void DeleteBefore(string topic, int partition, long offset) =>
        topics[topic][partition].Start = Math.Max(StartOf(topic, partition), offset);

    /// <summary>Deletes each partition's oldest messages, up to the first whose own timestamp is within the retention.</summary>
    public void ApplyRetention()
    {
        long now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        foreach (var (topic, partitions) in topics)
        {
            long kept = ConfigOf(topic).KeepsMilliseconds ?? TopicConfig.Unlimited;
            for (int number = 0; number < partitions.Count; number++)
            {
                int first = partitions[number].FindIndex(entry => now - entry.Message?.Timestamp.UnixTimestampMs <= kept);
                DeleteBefore(topic, number, first < 0 ? partitions[number].Count : first);
            }
        }
    }

    /// <summary>Leaves the last committed message of each key in the stable part of every compacted topic.</summary>
    /// <param name="dropsTombstones">Whether tombstones have also had their time.</param>
    public void Compact(bool dropsTombstones = false)
    {
        foreach (string topic in topics.Keys.Where(topic => ConfigOf(topic).IsCompacted))
        {
            foreach (var sameKey in Read(topic).ToLookup(next => (next.Partition.Value, Convert.ToHexString(next.Message.Key ?? []))))
            {
                bool isGone = dropsTombstones && sameKey.Last().Message.Value is null;
                foreach (var next in sameKey.SkipLast(isGone ? 0 : 1))
                {
                    topics[topic][next.Partition][(int)next.Offset] = new Entry(null, null);
                }
            }
        }
    }

    /// <summary>Why the topic would not take a message, if it would not. Nothing is compressed here.</summary>
    public ErrorCode Check(Outgoing message)
    {
        var config = ConfigOf(message.To.Topic);
        long ahead = message.Timestamp - DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        return message.Size > config.Number(TopicConfig.MaxMessageBytes) ? ErrorCode.MsgSizeTooLarge
            : message.Key is null && config.IsCompacted ? ErrorCode.InvalidRecord
            : ahead > config.Number(TopicConfig.MostAhead) ? ErrorCode.InvalidTimestamp
            : ErrorCode.NoError;
    }

    /// <summary>Aborts the id's open transaction and fences its writer, as a new writer and a timeout both do.</summary>
    public int NextEpoch(string id)
    {
        End(id, commits: false);
        return epochs[id] = epochs.GetValueOrDefault(id) + 1;
    }

    public bool IsCurrent(string id, int epoch) => epochs[id] == epoch;

    public void Append(Outgoing message, string? transactionalId = null)
    {
        var partition = topics[message.To.Topic][message.To.Partition];
        var transaction = transactionalId is null ? null : Begin(transactionalId);
        if (transaction?.FirstOffsets.TryAdd(partition, partition.Count) == true)
        {
            partition.Undecided.Add(partition.Count);
        }

        var time = message.Timestamp > 0 ? new Timestamp(message.Timestamp, TimestampType.CreateTime) : new Timestamp(DateTimeOffset.UtcNow);
        partition.Add(new Entry(new() { Key = message.Key, Value = message.Value, Headers = message.Headers, Timestamp = time }, transaction));
    }

    public void HoldOffset(string transactionalId, int partition, long offset) => Begin(transactionalId).Offsets[partition] = offset;

    public bool IsOffsetHeld(int partition) => open.Values.Any(transaction => transaction.Offsets.ContainsKey(partition));

    /// <summary>The offsets take effect at once. The partitions learn of the outcome later, from <see cref="WriteMarkers"/>.</summary>
    public void End(string id, bool commits)
    {
        if (open.Remove(id, out var transaction))
        {
            transaction.IsCommitted = commits;
            unmarked.Add(transaction);
            foreach (var (partition, offset) in commits ? transaction.Offsets : [])
            {
                Offsets[partition] = offset;
            }
        }
    }

    public void WriteMarkers()
    {
        foreach (var (partition, first) in unmarked.SelectMany(transaction => transaction.FirstOffsets))
        {
            partition.Undecided.Remove(first);
            partition.Add(new Entry(null, null));
        }

        unmarked.Clear();
    }

    public long EndOf(string topic, int number, IsolationLevel isolation)
    {
        var partition = topics[topic][number];
        return isolation == IsolationLevel.ReadCommitted && partition.Undecided.Count > 0 ? partition.Undecided[0] : partition.Count;
    }

    /// <summary>The first committed message at or after the offset, or else the news of where the stable part ends.</summary>
    public ConsumeResult<byte[]?, byte[]?> Fetch(string topic, int partition, long offset, bool seesDeleted = false)
    {
        bool isInRange = seesDeleted || (offset >= StartOf(topic, partition) && offset <= topics[topic][partition].Count);
        offset = isInRange ? offset : StartOf(topic, partition);
        for (long end = EndOf(topic, partition, IsolationLevel.ReadCommitted); offset < end; offset++)
        {
            if (topics[topic][partition][(int)offset] is { Message: { } message, Transaction: null or { IsCommitted: true } })
            {
                return new() { Partition = partition, Offset = offset, Message = message };
            }
        }

        return new() { Partition = partition, Offset = offset, IsPartitionEOF = true };
    }

    /// <summary>All that a reader of committed messages sees, by partition and offset.</summary>
    /// <param name="topic">The topic.</param>
    /// <param name="seesDeleted">Whether to include what retention has deleted.</param>
    public IEnumerable<ConsumeResult<byte[]?, byte[]?>> Read(string topic, bool seesDeleted = false)
    {
        for (int partition = 0; partition < Partitions(topic); partition++)
        {
            for (var next = Fetch(topic, partition, 0, seesDeleted); !next.IsPartitionEOF; next = Fetch(topic, partition, next.Offset + 1, seesDeleted))
            {
                yield return next;
            }
        }
    }

    private Transaction Begin(string id) => open.TryGetValue(id, out var transaction) ? transaction : open[id] = new Transaction();

    /// <summary>One without a message is a transaction's marker, or has been compacted away.</summary>
    private sealed record Entry(Message<byte[]?, byte[]?>? Message, Transaction? Transaction);

    private sealed class Entries : List<Entry>
    {
        public long Start { get; set; }

        /// <summary>The first offset of each transaction that has no marker here yet, in rising order.</summary>
        public List<int> Undecided { get; } = [];
    }

    private sealed class Transaction
    {
        public Dictionary<Entries, int> FirstOffsets { get; } = [];

        public Dictionary<int, long> Offsets { get; } = [];

        public bool IsCommitted { get; set; }
    }
}
