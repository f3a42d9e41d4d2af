using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Events;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>Creates the output topics that are missing, and checks those that are there.</summary>
internal sealed class TopicSetup(IKafkaClients kafka, KafkaOptions options, ILogger log)
{
    private readonly ITopicAdmin admin = kafka.Admin;
    private readonly TopicMaker maker = new(kafka.Admin, log);
    private readonly TopicNames names = options.Topics;

    /// <summary>It outlives a try that fails after the topics have been made anew.</summary>
    private (Degraded[] State, bool Control)? lost;

    public OutputTopics Prepare()
    {
        int partitions = admin.RequirePartitions(names.Input);
        var input = admin.Describe(names.Input);
        lost ??= LostTopics();
        var topics = new OutputTopics(
            partitions,
            Match(Ensure(TopicRole.Clean, names.Clean, partitions), partitions),
            Ensure(TopicRole.Rejected, names.Rejected, partitions),
            Ensure(TopicRole.Events, names.Events, 1),
            Ensure(TopicRole.State, names.State, partitions),
            Ensure(TopicRole.Control, names.Control, 1))
        {
            InputConfig = input,
            Ids = admin.Ids(names.All),
            WasControlMissing = lost.Value.Control,
        };
        WarnOfLimits(topics);
        var drops = TopicChecks.Losses(topics, names.Input, options.Emit)
            .Select(sentence => new Degraded(DegradedCauses.OutputDropsRecords, sentence));
        return topics with { Warnings = [.. lost.Value.State, .. drops] };

        OutputTopic Ensure(TopicRole role, string topic, int count)
        {
            if (admin.CountPartitions(topic) is null)
            {
                maker.Create(topic, count, TopicPlan.For(role, input, options.Emit, options.TopicOverrides));
            }

            return OutputTopic.Find(admin, topic);
        }
    }

    /// <summary>
    /// A stage writes its first event once all of its topics exist. So the events are looked at first, and an instance
    /// that starts beside another for the first time does not take the other's work for a past.
    /// </summary>
    private (Degraded[] State, bool Control) LostTopics() => HasBeenWritten(names.Events)
        ? ([.. LostState()], admin.CountPartitions(names.Control) is null)
        : ([], false);

    private IEnumerable<Degraded> LostState()
    {
        bool isMissing = admin.CountPartitions(names.State) is null;

        // State is written before offsets are committed, so it is looked at again after them.
        if (isMissing || (!HasBeenWritten(names.State) && HasGroupRead() && !HasBeenWritten(names.State)))
        {
            yield return new Degraded(
                DegradedCauses.TopicRecreated,
                $"{names.State} is {(isMissing ? "missing" : "empty")}, though {names.Events} shows that a stage has run here. "
                + "Baselines and open incidents start afresh, and only the group's offsets tell how far the stage got.");
        }
    }

    private bool HasBeenWritten(string topic) =>
        admin.CountPartitions(topic) is not null
            && kafka.Ranges(topic, IsolationLevel.ReadUncommitted).Any(range => range.End > 0);

    private bool HasGroupRead() =>
        kafka.CommittedOffsets(names.Input, Enumerable.Range(0, admin.RequirePartitions(names.Input)))
            .Values.Any(offset => offset > 0);

    /// <summary>A record keeps its partition number, so that a join with the input's other companions still works.</summary>
    private OutputTopic Match(OutputTopic clean, int partitions)
    {
        if (clean.Partitions < partitions && admin.ChoosesPartitions)
        {
            maker.Grow(clean.Name, names.Input, partitions);
            return OutputTopic.Find(admin, clean.Name);
        }

        if (clean.Partitions != partitions)
        {
            Warn($"{clean.Name} has {clean.Partitions} partitions and {names.Input} has {partitions}. "
                + "Order is kept, but the two are not co-partitioned.");
        }

        return clean;
    }

    private void WarnOfLimits(OutputTopics topics)
    {
        if (topics.State.MaxBytes < StateEntry.MaxBytes)
        {
            Warn($"{names.State} takes messages of {topics.State.MaxBytes:N0} bytes, "
                + $"and the baseline of very wide records needs up to {StateEntry.MaxBytes:N0}.");
        }

        if (topics.InputConfig.IsWithheld)
        {
            Warn($"The brokers do not tell the properties of {names.Input}, so the outputs may keep "
                + "records for less time than it does. "
                + "Grant DescribeConfigs on the topics, or check their retention yourself.");
        }
    }

    private void Warn(string sentence) => log.Say(LogLevel.Warning, sentence);
}
