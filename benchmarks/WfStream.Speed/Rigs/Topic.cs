using Confluent.Kafka;
using Confluent.Kafka.Admin;
using WfStream.Connectors.Kafka.Embedded;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Speed.Rigs;

/// <summary>A topic and its outputs on an embedded broker of their own.</summary>
internal sealed class Topic : IDisposable
{
    /// <summary>Compressed, this many of the benchmark's records fit the 5 MiB that the broker keeps of a partition.</summary>
    public const int PartitionHolds = 40_000;

    private readonly EmbeddedBroker broker = new();
    private readonly TopicNames names = new("readings");
    private readonly IProducer<Null, byte[]> producer;
    private readonly IAdminClient asker;

    public Topic(int partitions)
    {
        Partitions = partitions;
        foreach (string name in names.All)
        {
            broker.CreateTopic(name, partitions);
        }

        producer = new ProducerBuilder<Null, byte[]>(
            new ProducerConfig { BootstrapServers = Brokers, CompressionType = CompressionType.Lz4, EnableDeliveryReports = false }).Build();
        asker = new DependentAdminClientBuilder(producer.Handle).Build();
    }

    public int Partitions { get; }

    public string Brokers => broker.Address;

    public string Name => names.Input;

    /// <summary>The offsets that the clean and rejected topics have used: one for each record, and a few for transaction markers.</summary>
    public async Task<long> PublishedAsync()
    {
        var ends = from name in new[] { names.Clean, names.Rejected }
                   from partition in Enumerable.Range(0, Partitions)
                   select new TopicPartitionOffsetSpec { TopicPartition = new(name, partition), OffsetSpec = OffsetSpec.Latest() };
        return (await asker.ListOffsetsAsync(ends)).ResultInfos.Sum(info => info.TopicPartitionOffsetError.Offset.Value);
    }

    /// <summary>Gives every partition the same records.</summary>
    public void Fill(IEnumerable<byte[]> values)
    {
        for (int partition = 0; partition < Partitions; partition++)
        {
            Send(partition, values);
        }
    }

    public void Send(int partition, IEnumerable<byte[]> values)
    {
        var to = new TopicPartition(Name, partition);
        foreach (byte[] value in values)
        {
            producer.Produce(to, new Message<Null, byte[]> { Value = value });
        }

        producer.Flush();
    }

    public Child Stage(params string[] flags) => Child.Tool(["run", "--brokers", Brokers, "--input", Name, .. flags]);

    public void Dispose()
    {
        asker.Dispose();
        producer.Dispose();
        broker.Dispose();
    }
}
