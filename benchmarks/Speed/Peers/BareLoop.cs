using Confluent.Kafka;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Peers;

/// <summary>The least that any stage does: it consumes a topic until it is killed, and produces each record unread.</summary>
internal static class BareLoop
{
    public const string Verb = "bare-loop";

    /// <summary>As many records as the stage's largest transaction holds, so that the loop commits no more often.</summary>
    private const int PerCommit = 32_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(200);

    public static void Run(string brokers, string topic, bool exactlyOnce)
    {
        using var consumer = new ConsumerBuilder<byte[], byte[]>(new ConsumerConfig
        {
            BootstrapServers = brokers,
            GroupId = "bare",
            AutoOffsetReset = AutoOffsetReset.Earliest,
            EnableAutoCommit = false,
            SessionTimeoutMs = Contender.SessionMs,
            FetchQueueBackoffMs = 10,
            FetchWaitMaxMs = 20,
        }).Build();
        using var producer = new ProducerBuilder<byte[], byte[]>(new ProducerConfig
        {
            BootstrapServers = brokers,
            EnableIdempotence = true,

            // A transaction fails by itself if a record does. Without one, only its report shows that a record was delivered.
            EnableDeliveryReports = !exactlyOnce,
            DeliveryReportFields = "none",
            CompressionType = CompressionType.Lz4,
            LingerMs = 50,
            TransactionalId = exactlyOnce ? "bare" : null,
        }).Build();
        if (exactlyOnce)
        {
            producer.InitTransactions(Patience);
        }

        consumer.Subscribe(topic);
        while (consumer.Consume() is { } first)
        {
            if (exactlyOnce)
            {
                producer.BeginTransaction();
            }

            var offsets = Copy(first, consumer, producer, exactlyOnce ? null : Check).Select(each => new TopicPartitionOffset(topic, each.Key, each.Value)).ToList();
            if (exactlyOnce)
            {
                producer.SendOffsetsToTransaction(offsets, consumer.ConsumerGroupMetadata, Patience);
                producer.CommitTransaction();
            }
            else
            {
                producer.Flush();
                consumer.Commit(offsets);
            }
        }
    }

    private static Dictionary<int, long> Copy(
        ConsumeResult<byte[], byte[]> first, IConsumer<byte[], byte[]> consumer, IProducer<byte[], byte[]> producer, Action<DeliveryReport<byte[], byte[]>>? onDelivery)
    {
        var (offsets, to, count) = (new Dictionary<int, long>(), $"{first.Topic}.clean", 0);
        for (var next = first; next is not null; next = ++count < PerCommit ? consumer.Consume(Lull) : null)
        {
            offsets[next.Partition] = next.Offset + 1;
            producer.Produce(new TopicPartition(to, next.Partition), next.Message, onDelivery);
        }

        return offsets;
    }

    private static void Check(DeliveryReport<byte[], byte[]> report)
    {
        if (report.Error.IsError)
        {
            Environment.FailFast(report.Error.Reason);
        }
    }
}
