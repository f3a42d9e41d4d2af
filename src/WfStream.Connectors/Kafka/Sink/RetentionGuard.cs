using WfStream.Actors.Events;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>
/// Retention counts from a record's own timestamp, so an output that keeps less than the input deletes an old backlog as
/// it arrives. Brokers delete whole segments, by their newest record, so one old record among new ones is in no danger.
/// </summary>
internal static class RetentionGuard
{
    /// <summary>Why the window must not be published, or null if it may.</summary>
    public static string? Objection(CleanedWindow cleaned, OutputTopics topics, Emit emit, DateTimeOffset now)
    {
        long? inputKeeps = topics.InputConfig.KeepsMilliseconds;
        if (!(topics.Clean.Config.KeepsMilliseconds < inputKeeps || topics.Rejected.Config.KeepsMilliseconds < inputKeeps))
        {
            return null;
        }

        long newest = 0;
        bool hasRejections = false;
        for (int i = 0; i < cleaned.Verdicts.Length; i++)
        {
            newest = Math.Max(newest, cleaned.Window.Records.Span[i].Timestamp);
            hasRejections |= cleaned.Verdicts.Span[i].IsRejected;
        }

        // Records without a time get that of publishing, and those that the input would delete too are not ours to save.
        long age = now.ToUnixTimeMilliseconds() - newest;
        if (newest == 0 || age > inputKeeps)
        {
            return null;
        }

        var output = emit == Emit.Records && Deletes(topics.Clean) ? topics.Clean
            : hasRejections && Deletes(topics.Rejected) ? topics.Rejected
            : null;
        return output is null ? null
            : $"The records from offset {cleaned.Window.FirstOffset} of {cleaned.Window.Partition} are "
                + $"{Words.Number(age / 86_400_000.0)} days old, and {output.Name} keeps records "
                + $"{TopicConfig.Describe(output.Config.KeepsMilliseconds!.Value)}, so it would "
                + "delete them at once. They were not published. "
                + $"Set its {TopicConfig.RetentionMs} to {TopicConfig.Spell(inputKeeps!.Value)}, as "
                + "the input has, or give --allow-expired.";

        bool Deletes(OutputTopic topic) => topic.Config.KeepsTimestamps && age > topic.Config.KeepsMilliseconds;
    }
}
