using System.Text;
using WfStream.Actors.Publishing;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>Events as messages, in the structured mode of the CloudEvents binding for Kafka.</summary>
internal static class EventMessages
{
    private static readonly byte[] ContentType = Encoding.UTF8.GetBytes(EventJson.ContentType);

    /// <summary>An event that is too large for its topic goes without its sample values.</summary>
    public static Outgoing Of(EventEnvelope envelope, OutputTopic topic)
    {
        var message = new Outgoing(
            topic.For(envelope.Partition ?? 0),
            Encoding.UTF8.GetBytes(envelope.Partition is { } partition ? $"{envelope.Topic}-{partition}" : envelope.Instance),
            EventJson.Write(envelope),
            new() { { "content-type", ContentType } });
        return message.Size <= topic.MaxBytes ? message : message with { Value = EventJson.Write(envelope with { Data = envelope.Data.WithoutValues() }) };
    }
}
