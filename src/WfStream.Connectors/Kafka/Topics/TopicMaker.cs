using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>Creates and grows topics. Where the broker will not, it says how to do it by hand.</summary>
internal sealed class TopicMaker(ITopicAdmin admin, ILogger log)
{
    public void Create(string topic, int partitions, TopicPlan plan)
    {
        Error? first = null, last = null;
        foreach (var offer in plan.Offers())
        {
            last = Refusal(() => admin.Create(topic, partitions, offer));
            first ??= last;

            // Instances that start together all try.
            if (last is null or { Code: ErrorCode.TopicAlreadyExists })
            {
                if (last is null)
                {
                    TellOfCreation(topic, plan, offer, first);
                }

                AwaitPartitions(topic, 1);
                return;
            }

            if (!IsAboutProperties(last))
            {
                break;
            }
        }

        string options = string.Concat(plan.Properties.Select(property => property.Key == TopicConfig.Replication
            ? $" --replication-factor {property.Value}"
            : $" --config {property.Key}={property.Value}"));
        throw new StageException(
            $"The topic {topic} does not exist, and the broker would not create it: {last!.Reason.TrimEnd('.')}. "
            + (IsAboutProperties(last) ? "Check --topic-config, or create it with: " : "Create it with: ")
            + Tool("create", topic, partitions) + options);
    }

    public void Grow(string topic, string input, int partitions)
    {
        switch (Refusal(() => admin.Grow(topic, partitions)))
        {
            case null:
                log.Say(LogLevel.Information, $"Gave {topic} {partitions} partitions, to match {input}.");
                break;

            // Invalid partitions is the answer when another instance was first.
            case { Code: not ErrorCode.InvalidPartitions } error:
                throw new StageException(
                    $"{topic} has fewer partitions than {input}, and the broker would not add any: "
                    + $"{error.Reason.TrimEnd('.')}. "
                    + $"Add them with: {Tool("alter", topic, partitions)}");
        }

        AwaitPartitions(topic, partitions);
    }

    private static bool IsAboutProperties(Error error) =>
        error.Code is ErrorCode.InvalidConfig or ErrorCode.PolicyViolation or ErrorCode.InvalidReplicationFactor
            or ErrorCode.InvalidRequest;

    private static Error? Refusal(Action request)
    {
        try
        {
            request();
            return null;
        }
        catch (KafkaException failure) when (KafkaErrors.IsRefusal(failure.Error))
        {
            return failure.Error;
        }
    }

    private void TellOfCreation(string topic, TopicPlan plan, Dictionary<string, string> taken, Error? refusal)
    {
        if (refusal is null)
        {
            log.Say(LogLevel.Information, $"Created the topic {topic}.");
            return;
        }

        List<string> conceded = [.. plan.Properties.Except(taken).Select(property => $"{property.Key}={property.Value}")];
        log.Say(
            LogLevel.Warning,
            $"Created the topic {topic} without {Words.List(conceded, most: conceded.Count)}, after "
            + $"the broker refused: {refusal.Reason.TrimEnd('.')}.");
    }

    /// <summary>A change takes a moment to reach every broker.</summary>
    private void AwaitPartitions(string topic, int least)
    {
        for (int tries = 0; tries < 50; tries++)
        {
            if (admin.CountPartitions(topic) >= least)
            {
                return;
            }

            Thread.Sleep(100);
        }

        throw new KafkaException(new Error(ErrorCode.Local_TimedOut, $"the brokers do not show the partitions of {topic} yet"));
    }

    private string Tool(string verb, string topic, int partitions) =>
        $"kafka-topics.sh --bootstrap-server {admin.Brokers} --{verb} --topic {topic} --partitions {partitions}";
}
