using System.Globalization;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Options;

/// <summary>
/// The user's properties for the topics that the stage creates: for all of them, or after a prefix such as
/// <c>clean.</c> for one.
/// </summary>
internal sealed class TopicOverrides
{
    private readonly List<(TopicRole? Role, string Name, string Value)> properties;

    public TopicOverrides(IReadOnlyDictionary<string, string> given)
    {
        properties = [.. given.Select(property => Parse(property.Key, property.Value.Trim()))];
    }

    public static TopicOverrides None { get; } = new(new Dictionary<string, string>());

    public Dictionary<string, string> For(TopicRole role)
    {
        Dictionary<string, string> chosen = [];
        foreach (var (_, name, value) in properties.Where(each => each.Role is null)
            .Concat(properties.Where(each => each.Role == role)))
        {
            chosen[name] = value;
        }

        return chosen;
    }

    private static (TopicRole?, string, string) Parse(string key, string value)
    {
        string[] parts = key.Split('.', 2);
        var role = Enum.GetValues<TopicRole>().Cast<TopicRole?>()
            .FirstOrDefault(each => parts.Length == 2 && parts[0].Equals($"{each}", StringComparison.OrdinalIgnoreCase));
        string name = role is null ? key : parts[1];
        if (role is null && name == TopicConfig.Cleanup)
        {
            throw new SettingException(
                $"--topic-config {key} must name its topic, as in clean.{key}: each needs another policy.");
        }

        bool isCount = short.TryParse(value, CultureInfo.InvariantCulture, out short count) && count is > 0 or -1;
        if (name == TopicConfig.Replication && !isCount)
        {
            throw new SettingException($"--topic-config {key} must be a number of replicas, or -1 for the brokers' default.");
        }

        return (role, name, value);
    }
}
