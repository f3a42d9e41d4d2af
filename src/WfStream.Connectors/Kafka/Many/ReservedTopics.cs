using System.Text.RegularExpressions;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Many;

/// <summary>The topics that a pattern leaves alone for their names.</summary>
internal static partial class ReservedTopics
{
    /// <summary>Whether it is named as those of the brokers, a schema registry, Streams, Connect or MirrorMaker are.</summary>
    public static bool IsInternal(string topic) => InternalName().IsMatch(topic);

    /// <summary>
    /// Whether it has the default name of some stage's output. Many an input is called <c>user.events</c>, so it takes
    /// the company of the clean topic, which a stage creates first.
    /// </summary>
    public static bool IsOutput(string topic, IReadOnlySet<string> existing)
    {
        var stage = new TopicNames(topic[..Math.Max(0, topic.LastIndexOf('.'))]);
        return topic == stage.Clean || topic == stage.Rejected
            ? stage.All.Any(other => other != topic && existing.Contains(other))
            : stage.Outputs.Contains(topic) && (existing.Contains(stage.Clean) || existing.Contains(stage.Rejected));
    }

    [GeneratedRegex(@"^_|[.-]internal$|-(changelog|repartition)$|(^|[._-])connect[._-](cluster-)?(configs?|offsets|status(es)?)$")]
    private static partial Regex InternalName();
}
