using System.Text;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Control;

/// <summary>Tells which series have an entry of their own in the state topic. A new series may have none yet.</summary>
internal static class StoredSeries
{
    /// <summary>
    /// Those of every consumer group, since all of them follow the control topic. Without groups there is one, with no
    /// name.
    /// </summary>
    public static HashSet<string> Read(IKafkaClients kafka, TopicNames topics, CancellationToken cancellation)
    {
        Dictionary<string, string> seriesByKey = [];
        foreach (var next in kafka.Scan(topics.State, cancellation))
        {
            string key = Encoding.UTF8.GetString(next.Message.Key ?? []);
            if (next.Message.Value is null)
            {
                seriesByKey.Remove(key);
            }
            else if (key.Split('/', 4) is [_, var topic, _, var entry] && topic == topics.Input
                && SeriesOf(entry) is { } series)
            {
                seriesByKey[key] = series;
            }
        }

        return [.. seriesByKey.Values];
    }

    /// <summary>The first is the key of format 1, and the second that of format 2.</summary>
    private static string? SeriesOf(string entry) => entry.Split('/') switch
    {
        ["baseline", var name, ..] => Uri.UnescapeDataString(name),
        ["profile", "d", var name, ..] => Uri.UnescapeDataString(name),
        _ => null,
    };
}
