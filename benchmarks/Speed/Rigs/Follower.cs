using System.Text;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using WfStream.Actors.Events;
using WfStream.Actors.Publishing;

namespace WfStream.Speed.Rigs;

/// <summary>
/// Reads a stage's state and events as they are written, before the embedded broker drops them. That broker does not
/// compact, so this keeps what compaction would: the latest value of each key.
/// </summary>
internal sealed class Follower : IDisposable
{
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(50);

    private readonly Topic topic;
    private readonly string[] followed;
    private readonly IConsumer<byte[]?, byte[]?> consumer;
    private readonly Dictionary<TopicPartition, long> positions;
    private readonly Dictionary<string, byte[]>[] state;
    private long cleaned;

    private Follower(Topic topic, string[] followed, long[] ends)
    {
        (this.topic, this.followed) = (topic, followed);
        state = [.. Enumerable.Range(0, topic.Partitions).Select(_ => new Dictionary<string, byte[]>())];
        positions = followed
            .SelectMany(name => Enumerable.Range(0, topic.Partitions), (name, number) => new TopicPartition(name, number))
            .Zip(ends)
            .ToDictionary();
        consumer = new ConsumerBuilder<byte[]?, byte[]?>(new ConsumerConfig
        {
            BootstrapServers = topic.Brokers,
            GroupId = "follower",
            EnableAutoCommit = false,
            EnablePartitionEof = true,

            // To go on past what the broker has dropped would lose entries unnoticed.
            AutoOffsetReset = AutoOffsetReset.Error,
            FetchQueueBackoffMs = 10,
            FetchWaitMaxMs = 20,
        }).Build();
        consumer.Assign(positions.Select(start => new TopicPartitionOffset(start.Key, start.Value)));
    }

    public List<EventEnvelope> Events { get; } = [];

    /// <summary>Each partition of the state topic, compacted.</summary>
    public IEnumerable<IEnumerable<Record>> State =>
        state.Select(partition => partition.Select(entry => new Record(Encoding.UTF8.GetBytes(entry.Key), entry.Value)));

    public long StateBytes => state.Sum(partition => partition.Sum(entry => (long)entry.Key.Length + entry.Value.Length));

    /// <summary>Follows the events topic, the state topic or both, from where they end now.</summary>
    public static async Task<Follower> StartAsync(Topic topic, params string[] followed) =>
        new(topic, followed, await topic.OffsetsAsync(OffsetSpec.Latest(), followed));

    public int CountKeys(string part) =>
        state.Sum(partition => partition.Keys.Count(key => key.Contains(part, StringComparison.Ordinal)));

    /// <summary>Reads until the stage's events count so many records, or it has ended.</summary>
    public Task UntilCleanedAsync(long records, Task stage) =>
        Task.Factory.StartNew(() => ReadUntil(() => cleaned >= records || stage.IsCompleted), TaskCreationOptions.LongRunning);

    /// <summary>Reads until the stage has ended, and then all that it wrote.</summary>
    public async Task FollowAsync(Task stage)
    {
        await Task.Factory.StartNew(() => ReadUntil(() => stage.IsCompleted), TaskCreationOptions.LongRunning);
        long end = (await topic.OffsetsAsync(OffsetSpec.Latest(), followed)).Sum();
        ReadUntil(() => positions.Values.Sum() >= end);
    }

    public void Dispose() => consumer.Dispose();

    private void ReadUntil(Func<bool> isDone)
    {
        while (!isDone())
        {
            if (consumer.Consume(Look) is { } next)
            {
                Note(next);
            }
        }
    }

    private void Note(ConsumeResult<byte[]?, byte[]?> next)
    {
        // A partition may end in a transaction's marker, which is not delivered.
        positions[next.TopicPartition] = next.IsPartitionEOF ? next.Offset : next.Offset + 1;
        if (next.IsPartitionEOF)
        {
            return;
        }

        if (next.Topic == topic.Names.Events)
        {
            var envelope = EventJson.Read(next.Message.Value);
            Events.AddRange(envelope is null ? [] : [envelope]);
            cleaned += envelope?.Data is WindowCleaned window ? window.Records : 0;
        }
        else if (next.Message.Value is { } value)
        {
            state[next.Partition][Encoding.UTF8.GetString(next.Message.Key ?? [])] = value;
        }
        else
        {
            state[next.Partition].Remove(Encoding.UTF8.GetString(next.Message.Key ?? []));
        }
    }
}
