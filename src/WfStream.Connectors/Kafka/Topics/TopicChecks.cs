using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>
/// Finds the properties by which an output would drop what the input keeps. Each finding is a sentence with its remedy.
/// </summary>
internal static class TopicChecks
{
    public static IEnumerable<string> Losses(OutputTopics topics, string input, Emit emit)
    {
        var config = topics.InputConfig;
        OutputTopic[] timed = [topics.Clean, topics.Rejected, topics.Events];
        bool mayCompactClean = emit == Emit.Records && (config.IsCompacted || !config.IsKnown);
        string?[] findings =
        [
            .. timed.Select(topic => ShorterRetention(topic, input, config)),
            .. timed.Select(topic => SmallerRetention(topic, input, config)),
            .. timed.Skip(mayCompactClean ? 1 : 0).Select(Compaction),
            Forgetting(topics.State),
            Forgetting(topics.Control),
        ];
        return findings.OfType<string>();
    }

    private static string? ShorterRetention(OutputTopic topic, string input, TopicConfig config) =>
        (topic.Config.KeepsMilliseconds, config.KeepsMilliseconds) is ({ } kept, { } needed) && kept < needed
            ? $"{topic.Name} keeps records {TopicConfig.Describe(kept)}, and {input} {TopicConfig.Describe(needed)}. "
                + $"To keep them as long, set its {TopicConfig.RetentionMs} to {TopicConfig.Spell(needed)}."
            : null;

    private static string? SmallerRetention(OutputTopic topic, string input, TopicConfig config) =>
        (topic.Config.KeepsBytes, config.KeepsBytes) is ({ } kept, { } needed) && kept < needed
            ? $"{topic.Name} keeps {kept:N0} bytes of a partition, which is less than {input} does. "
                + $"To keep as much, set its {TopicConfig.RetentionBytes} to {TopicConfig.Spell(needed)}."
            : null;

    private static string? Compaction(OutputTopic topic) => topic.Config.IsCompacted
        ? $"{topic.Name} is compacted, so it keeps only the last message of each key. To keep all, "
            + $"set its {TopicConfig.Cleanup} to delete."
        : null;

    private static string? Forgetting(OutputTopic topic) =>
        topic.Config[TopicConfig.Cleanup] is not (null or "compact") and var policy
            ? $"{topic.Name} has {TopicConfig.Cleanup}={policy}, so retention will delete what the stage must remember. "
                + "Set it to compact."
            : null;
}
