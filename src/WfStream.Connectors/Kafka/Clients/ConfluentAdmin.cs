using System.Globalization;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace WfStream.Connectors.Kafka.Clients;

/// <summary>A cluster's topics, through the admin client.</summary>
internal sealed class ConfluentAdmin(KafkaCluster cluster, IAdminClient admin) : ITopicAdmin
{
    private static readonly TimeSpan Timeout = KafkaCluster.CallTimeout;

    public string Brokers => cluster.Connection.Brokers;

    public bool ChoosesPartitions => !cluster.IsEmbedded;

    public int? MaxMessageBytes => cluster.Configs.MaxMessageBytes;

    public int? CountPartitions(string topic) => cluster.CountPartitions(topic);

    public int RequirePartitions(string topic) => cluster.RequirePartitions(topic);

    public TopicConfig Describe(string topic)
    {
        if (cluster.IsEmbedded)
        {
            return TopicConfig.Unknown;
        }

        var values = Properties(topic);
        if (admin.GetMetadata(topic, Timeout).Topics.Single().Partitions is [_, ..] partitions)
        {
            // A partition that is being moved has replicas on both sides.
            int replicas = partitions.Min(partition => partition.Replicas.Length);
            values[TopicConfig.Replication] = replicas > 0 ? $"{replicas}" : "-1";
        }

        return new TopicConfig(values);
    }

    public IReadOnlyDictionary<string, string> Ids(IEnumerable<string> topics) => Descriptions(topics)
        .Where(topic => !topic.Error.IsError && IsSet(topic.TopicId))
        .ToDictionary(topic => topic.Name, topic => topic.TopicId.ToString()!);

    public void Create(string topic, int partitions, IReadOnlyDictionary<string, string> config)
    {
        if (cluster.IsEmbedded)
        {
            cluster.AutoCreate(topic);
            return;
        }

        var wanted = new TopicSpecification
        {
            Name = topic,
            NumPartitions = partitions,
            ReplicationFactor = short.Parse(
                config.GetValueOrDefault(TopicConfig.Replication, "-1"), CultureInfo.InvariantCulture),
            Configs = config.Where(property => property.Key != TopicConfig.Replication).ToDictionary(),
        };
        try
        {
            admin.CreateTopicsAsync([wanted], new() { RequestTimeout = Timeout }).GetAwaiter().GetResult();
        }
        catch (CreateTopicsException failure)
        {
            throw new KafkaException(failure.Results[0].Error, failure);
        }
    }

    public void Grow(string topic, int partitions)
    {
        try
        {
            var wanted = new PartitionsSpecification { Topic = topic, IncreaseTo = partitions };
            admin.CreatePartitionsAsync([wanted], new() { RequestTimeout = Timeout }).GetAwaiter().GetResult();
        }
        catch (CreatePartitionsException failure)
        {
            throw new KafkaException(failure.Results[0].Error, failure);
        }
    }

    private static bool IsSet(Uuid? id) => id is not null && (id.MostSignificantBits != 0 || id.LeastSignificantBits != 0);

    private List<TopicDescription> Descriptions(IEnumerable<string> topics)
    {
        try
        {
            return admin.DescribeTopicsAsync(TopicCollection.OfTopicNames(topics), new() { RequestTimeout = Timeout })
                .GetAwaiter().GetResult().TopicDescriptions;
        }
        catch (DescribeTopicsException failure)
        {
            return failure.Results.TopicDescriptions;
        }
        catch (KafkaException failure) when (KafkaErrors.IsRefusal(failure.Error))
        {
            return [];
        }
    }

    private Dictionary<string, string> Properties(string topic)
    {
        try
        {
            var resource = new ConfigResource { Type = ResourceType.Topic, Name = topic };
            return admin.DescribeConfigsAsync([resource], new() { RequestTimeout = Timeout })
                .GetAwaiter().GetResult()[0].Entries
                .Where(entry => entry.Value.Value is not null)
                .ToDictionary(entry => entry.Key, entry => entry.Value.Value);
        }
        catch (KafkaException failure) when (failure is DescribeConfigsException || KafkaErrors.IsRefusal(failure.Error))
        {
            return [];
        }
    }
}
