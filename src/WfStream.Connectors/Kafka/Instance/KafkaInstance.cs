using Microsoft.Extensions.Logging;
using WfStream.Actors.Events;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>What an instance's source, sink and other threads share: its clients, topics and partitions.</summary>
internal sealed class KafkaInstance(IKafkaClients kafka, KafkaOptions options, KafkaStatus status, ILogger log)
{
    private volatile OutputTopics? topics;
    private volatile byte[]? latestFields;

    public IKafkaClients Kafka => kafka;

    public KafkaOptions Options => options;

    public KafkaStatus Status => status;

    public ILogger Log => log;

    public Ownership Ownership { get; } = new(options);

    public OutputTopics Topics => topics ?? throw new InvalidOperationException("The topics are not prepared yet.");

    /// <summary>The choice of fields that it committed last. It spares a new partition a search of the whole state topic.</summary>
    public StateEntry? LatestFields => latestFields is { } value ? new StateEntry(StateKeys.Fields, value) : null;

    public void NoteCommit(CleanedWindow window)
    {
        status.NoteCommit(window);
        latestFields = window.StateChanges.LastOrDefault(change => change.Key == StateKeys.Fields).Value ?? latestFields;
    }

    /// <summary>Looks at the topics again, as when the input has grown.</summary>
    public void PrepareTopics(Patience patience) =>
        topics = patience.Retry("prepare the topics", new TopicSetup(kafka, options, log).Prepare);

    /// <summary>Tells the log and the events topic of something that belongs to no window, and so to no transaction.</summary>
    public void Announce(StreamEvent news) => Announce(news, Topics.ControlId);

    /// <param name="news">The event.</param>
    /// <param name="controlId">What its <see cref="ControlHeader"/> says.</param>
    public void Announce(StreamEvent news, string? controlId)
    {
        log.Say(news.Level, news.Describe());
        var envelope = EventEnvelope.Of(news, options.Topics.Input, options.Instance, DateTimeOffset.UtcNow);
        var message = EventMessages.Of(envelope, Topics.Events);
        ControlHeader.AddTo(message.Headers!, options.Topics, controlId);
        CompactionHeader.AddTo(message.Headers!, Topics.Clean);
        kafka.Announce(message);
    }
}
