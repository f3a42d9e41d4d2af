using WfStream.Actors.Errors;

namespace WfStream.Connectors.Kafka.Clients;

/// <summary>How to reach a cluster. It is a class, because a record would print its secrets.</summary>
internal sealed class KafkaConnection
{
    private static readonly string[] SecretWords = ["password", "secret", "passphrase", "key.pem", "jaas", "oauthbearer.config", "token", "private"];

    /// <summary>The properties that the guarantees rest on, and what to do instead.</summary>
    private static readonly Dictionary<string, string> Reserved = new()
    {
        ["bootstrap.servers"] = "use --brokers",
        ["metadata.broker.list"] = "use --brokers",
        ["group.id"] = "use --group",
        ["transactional.id"] = "it is made from --group and --instance",
        ["enable.auto.commit"] = "offsets are committed only after their records are published",
        ["auto.commit.enable"] = "offsets are committed only after their records are published",
        ["enable.partition.eof"] = "the stage needs to see where partitions end",
        ["isolation.level"] = "the stage reads committed records only",
    };

    private readonly string[] secrets;

    /// <param name="brokers">Hosts and ports, separated by commas.</param>
    /// <param name="properties">The user's librdkafka properties, which override the stage's defaults.</param>
    public KafkaConnection(string brokers, IReadOnlyDictionary<string, string>? properties = null)
    {
        Brokers = brokers;
        Properties = properties ?? new Dictionary<string, string>();
        foreach (var (name, value) in Properties)
        {
            if (WhyRefused(name, value) is { } reason)
            {
                throw new SettingException($"-X {name} cannot be set: {reason}.");
            }
        }

        secrets = [.. Properties
            .Where(property => property.Value.Length > 0 && SecretWords.Any(word => property.Key.Contains(word, StringComparison.OrdinalIgnoreCase)))
            .Select(property => property.Value)
            .OrderByDescending(secret => secret.Length)];
    }

    public string Brokers { get; }

    public IReadOnlyDictionary<string, string> Properties { get; }

    /// <summary>The consumer group. Readers outside the group name it too, so that one ACL covers them all.</summary>
    public string Group { get; init; } = "wfstream";

    /// <summary>Where OAUTHBEARER tokens come from, unless librdkafka gets them itself.</summary>
    public TokenSource? Tokens { get; init; }

    /// <summary>How long a command waits for its first answer.</summary>
    public TimeSpan ConnectTimeout { get; init; } = TimeSpan.FromSeconds(10);

    public KafkaConnection InGroup(string group) =>
        new(Brokers, Properties) { Group = group, Tokens = Tokens, ConnectTimeout = ConnectTimeout };

    /// <summary>The text without any secret that the client library may have quoted in it.</summary>
    public string Redact(string text) => secrets.Aggregate(text, (safe, secret) => safe.Replace(secret, "[redacted]", StringComparison.Ordinal));

    private static string? WhyRefused(string name, string value) => name switch
    {
        _ when name.StartsWith("dotnet.", StringComparison.Ordinal) || name.StartsWith("delivery.report.", StringComparison.Ordinal) =>
            "the stage depends on it",
        _ when name.EndsWith("acks", StringComparison.Ordinal) && value is not ("all" or "-1") =>
            "with anything but 'all', a broker's crash could lose records",
        _ => Reserved.GetValueOrDefault(name),
    };
}
