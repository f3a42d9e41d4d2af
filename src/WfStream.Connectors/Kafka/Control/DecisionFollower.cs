using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Control;

/// <summary>Keeps what operators have decided, from the whole control topic. Every instance reads all of it.</summary>
internal sealed class DecisionFollower(IKafkaClients kafka, TopicNames topics, ILogger log)
{
    private readonly TaskCompletionSource caughtUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly DecisionsInForce decisions = new(topics.Input);

    /// <summary>
    /// The offset after the last that was applied, by partition. After a failure the topic is read from its start.
    /// </summary>
    private readonly Dictionary<int, long> applied = [];

    public IReadOnlyList<Acceptance> Acceptances => decisions.Acceptances;

    public IReadOnlyList<Correction> Corrections => decisions.Corrections;

    /// <summary>Ends once the decisions that were made before the start are in force.</summary>
    public Task CaughtUp => caughtUp.Task;

    public void Follow(Patience patience, CancellationToken ended) => patience.Retry($"read {topics.Control}", () =>
    {
        foreach (var next in kafka.Follow(topics.Control, recent: null, ended))
        {
            if (next is null)
            {
                caughtUp.TrySetResult();
            }
            else if (next.Offset >= applied.GetValueOrDefault(next.Partition))
            {
                applied[next.Partition] = next.Offset + 1;
                Apply(next);
            }
        }

        return true;
    });

    private void Apply(ConsumeResult<byte[]?, byte[]?> next)
    {
        try
        {
            if (decisions.Apply(next) is { } news)
            {
                log.Say(CaughtUp.IsCompleted ? LogLevel.Information : LogLevel.Debug, news);
            }
        }
        catch (InvalidDataException)
        {
            log.Say(
                LogLevel.Warning,
                $"The decision at offset {next.Offset} of {topics.Control} is damaged, or from a "
                + "newer release. It is not applied.");
        }
    }
}
