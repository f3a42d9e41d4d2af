using System.Text;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>
/// The header by which an instance's own events name its clean topic, if that is compacted. An operator may lack the
/// permission to ask the brokers, and a release that did not know would revive deleted keys.
/// </summary>
internal static class CompactionHeader
{
    public static void AddTo(Headers headers, OutputTopic clean) =>
        headers.AddText(StageHeaders.Compacted, clean.Config.IsCompacted ? clean.Name : null);

    public static bool NamesCleanTopic(IKafkaClients kafka, TopicNames names, CancellationToken cancellation) =>
        kafka.Scan(names.Events, cancellation).Any(next =>
            next.Message.Headers?.TryGetLastBytes(StageHeaders.Compacted, out byte[] value) == true
            && Encoding.UTF8.GetString(value ?? []) == names.Clean);
}
