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
    private readonly IProducer<byte[]?, byte[]?> producer;
    private readonly IAdminClient asker;

    public Topic(int partitions)
    {
        Partitions = partitions;
        foreach (string name in Names.All)
        {
            broker.CreateTopic(name, partitions);
        }

        producer = new ProducerBuilder<byte[]?, byte[]?>(new ProducerConfig
        {
            BootstrapServers = Brokers,
            CompressionType = CompressionType.Lz4,
            EnableDeliveryReports = false,
        }).Build();
        asker = new DependentAdminClientBuilder(producer.Handle).Build();
    }

    public TopicNames Names { get; } = new("readings");

    public int Partitions { get; }

    public string Brokers => broker.Address;

    /// <summary>The offsets that the clean and rejected topics have used: one for each record, and a few for markers.</summary>
    public async Task<long> PublishedAsync() => (await OffsetsAsync(OffsetSpec.Latest(), Names.Clean, Names.Rejected)).Sum();

    /// <summary>Where each partition of these topics starts or ends, in order.</summary>
    public async Task<long[]> OffsetsAsync(OffsetSpec which, params string[] topics)
    {
        var asked = from name in topics
                    from partition in Enumerable.Range(0, Partitions)
                    select new TopicPartitionOffsetSpec { TopicPartition = new(name, partition), OffsetSpec = which };
        return
        [
            .. from answer in (await asker.ListOffsetsAsync(asked)).ResultInfos
               let place = answer.TopicPartitionOffsetError
               orderby Array.IndexOf(topics, place.Topic), place.Partition.Value
               select place.Offset.Value,
        ];
    }

    /// <summary>Adds records to each partition of the input, or of another topic. The broker must keep them all.</summary>
    public async Task FillAsync(IEnumerable<IEnumerable<Record>> partitions, string? topic = null)
    {
        topic ??= Names.Input;
        long[] ends = await OffsetsAsync(OffsetSpec.Latest(), topic);
        foreach (var (partition, records) in partitions.Index())
        {
            Send(partition, records, topic);
        }

        long[] starts = await OffsetsAsync(OffsetSpec.Earliest(), topic);
        if (starts.Zip(ends, (start, end) => start - end).Max() is > 0 and var dropped)
        {
            throw new InvalidDataException($"A partition of {topic} is {dropped:N0} records too large for the broker.");
        }
    }

    public void Send(int partition, IEnumerable<Record> records, string? topic = null)
    {
        var to = new TopicPartition(topic ?? Names.Input, partition);
        foreach (var (key, value) in records)
        {
            producer.Produce(to, new Message<byte[]?, byte[]?> { Key = key, Value = value });
        }

        producer.Flush();
    }

    public Child Stage(Tool tool, params string[] flags) =>
        tool.Start(["run", "--brokers", Brokers, "--input", Names.Input, .. flags]);

    public void Dispose()
    {
        asker.Dispose();
        producer.Dispose();
        broker.Dispose();
    }
}
