using Confluent.Kafka;
using WfStream.Actors.Publishing;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Host.Settings;

namespace WfStream.Host.Dashboard;

/// <summary>The events of all of a stage's instances, from its events topic.</summary>
/// <param name="Kafka">The cluster.</param>
/// <param name="Topics">The stage's topics. Events about another input, in a shared topic, are passed over.</param>
/// <param name="History">How many messages back to start in each partition.</param>
/// <param name="HidesValues">Whether to strip values even from events that were published with them.</param>
internal sealed record EventFeed(KafkaCluster Kafka, TopicNames Topics, int History, bool HidesValues)
{
    public static EventFeed Of(SettingValues settings, KafkaCluster kafka, TopicNames topics) =>
        new(kafka, topics, settings.Get(WebSettings.History), settings.Get(PipelineSettings.HideValues));

    /// <summary>Blocks, and goes on until it is cancelled. One null marks the end of the history.</summary>
    public IEnumerable<EventEnvelope?> Read(CancellationToken cancellation)
    {
        using var messages = Kafka.Follow(Topics.Events, History, cancellation).GetEnumerator();
        while (MoveNext(messages))
        {
            if (messages.Current is null)
            {
                yield return null;
            }
            else if (EventJson.Read(messages.Current.Message.Value) is { } envelope && envelope.Topic == Topics.Input)
            {
                yield return HidesValues ? envelope with { Data = envelope.Data.WithoutValues() } : envelope;
            }
        }
    }

    private bool MoveNext(IEnumerator<ConsumeResult<byte[]?, byte[]?>?> messages)
    {
        try
        {
            return messages.MoveNext();
        }
        catch (KafkaException failure)
        {
            throw KafkaErrors.Explain(failure, $"read {Topics.Events}");
        }
    }
}
