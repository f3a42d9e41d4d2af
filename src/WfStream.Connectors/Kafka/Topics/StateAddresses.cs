using System.Globalization;
using System.Text;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>
/// The keys of the state topic: <c>group/topic/partition/entry</c>. State goes with a group's offsets, so a new group
/// that reads the input again starts cold, and leaves the old group's state alone.
/// </summary>
internal sealed class StateAddresses(KafkaOptions options)
{
    private readonly string prefix = $"{Uri.EscapeDataString(options.Group)}/{options.Topics.Input}/";

    public byte[] Of(int partition, string key) => Encoding.UTF8.GetBytes($"{prefix}{partition}/{key}");

    /// <summary>The partition and the entry's key, or null if the message is not this stage's.</summary>
    public (int Partition, string Key)? Parse(byte[]? address) =>
        Encoding.UTF8.GetString(address ?? []) is var text
        && text.StartsWith(prefix, StringComparison.Ordinal)
        && text[prefix.Length..].Split('/', 2) is [var number, var key]
        && int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int partition)
            ? (partition, key)
            : null;
}
