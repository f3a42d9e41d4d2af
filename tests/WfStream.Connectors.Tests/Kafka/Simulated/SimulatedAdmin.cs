using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>Creates and describes the simulated log's topics. Like some services, it does not say which property it refuses.</summary>
internal sealed class SimulatedAdmin(SimulatedProcess process) : ITopicAdmin
{
    public string Brokers => "simulated";

    public bool ChoosesPartitions => true;

    public int? MaxMessageBytes => null;

    public int? CountPartitions(string topic) => process.Call(() => process.Log.Partitions(topic)) is > 0 and var count ? count : null;

    public int RequirePartitions(string topic) => CountPartitions(topic) ?? throw new StageException($"The topic {topic} does not exist.");

    public TopicConfig Describe(string topic) => process.Cluster.WithholdsProperties
        ? new TopicConfig(new Dictionary<string, string> { [TopicConfig.Replication] = "1" })
        : process.Call(() => process.Log.ConfigOf(topic));

    public IReadOnlyDictionary<string, string> Ids(IEnumerable<string> topics) =>
        process.Call(() => process.Log.Ids.IntersectBy(process.Cluster.TellsIds ? topics : [], id => id.Key).ToDictionary());

    public void Create(string topic, int partitions, IReadOnlyDictionary<string, string> config) => process.Call(() =>
    {
        if (process.Log.Partitions(topic) > 0)
        {
            throw new KafkaException(ErrorCode.TopicAlreadyExists);
        }

        if (config.Any(property => process.Cluster.Refuses(property.Key, property.Value)))
        {
            throw new KafkaException(ErrorCode.PolicyViolation);
        }

        process.Log.Grow(topic, partitions);
        config.ToList().ForEach(property => process.Log.Properties[topic][property.Key] = property.Value);
    });

    public void Grow(string topic, int partitions) => process.Call(() => process.Log.Grow(topic, partitions));
}
