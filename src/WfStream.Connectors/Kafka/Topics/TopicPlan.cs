using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using static WfStream.Connectors.Kafka.Clients.TopicConfig;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>A change that the stage will make to a topic's properties if the broker refuses them.</summary>
/// <param name="Name">The property.</param>
/// <param name="Value">Its lesser value, or null to leave it to the broker.</param>
internal readonly record struct Concession(string Name, string? Value = null);

/// <summary>
/// The properties to create a topic with, so that it keeps records as long and as safely as the input does.
/// </summary>
/// <param name="Properties">What is asked for first.</param>
/// <param name="Concessions">What may be given up, the least harmful first. Never compaction, nor what the user set.</param>
internal sealed record TopicPlan(IReadOnlyDictionary<string, string> Properties, IReadOnlyList<Concession> Concessions)
{
    /// <summary>What a topic of records allows beyond the input's limit, for the stage's headers.</summary>
    private const int HeaderRoom = 64 * 1024;

    /// <summary>
    /// Kafka's default. However briefly the input is kept, an operator has this long to release a rejection.
    /// </summary>
    private const long ShortestRetention = 7 * 86_400_000L;

    /// <summary>
    /// A new owner reads all of a partition's state, and the newest segment is never compacted: so it is kept small.
    /// </summary>
    private const int StateSegmentBytes = 64 << 20;

    private static readonly string[] Compaction = ["delete.retention.ms", "min.compaction.lag.ms"];

    private static readonly string[] Expendable =
        [SegmentBytes, MostBehind, MostAhead, TimestampType, .. Compaction, RetentionBytes, MinInSync, Replication,
            MaxMessageBytes, RetentionMs];

    public static TopicPlan For(TopicRole role, TopicConfig input, Emit emit, TopicOverrides overrides)
    {
        Dictionary<string, string> properties = [];
        foreach (var (name, value) in Inherit(input, Replication, MinInSync).Concat(OwnProperties(role, input, emit)))
        {
            if (value is not null)
            {
                properties[name] = value;
            }
        }

        var given = overrides.For(role);
        List<Concession> concessions = [.. Expendable.Where(properties.ContainsKey).Select(name => new Concession(name))];
        if (properties.ContainsKey(MaxMessageBytes))
        {
            // An input that is at a service's cap leaves no room for headers.
            concessions.Insert(0, new Concession(MaxMessageBytes, $"{InputLimit(input)}"));
        }

        concessions.RemoveAll(concession => given.ContainsKey(concession.Name));
        var merged = properties.ExceptBy(given.Keys, property => property.Key).Concat(given);
        return new TopicPlan(merged.ToDictionary(), concessions);
    }

    /// <summary>
    /// The properties to try, in order. A broker need not say which of them it refuses, so this gives up each by itself,
    /// then each pair, and only then more and more.
    /// </summary>
    public IEnumerable<Dictionary<string, string>> Offers()
    {
        var singles = Concessions.Select(one => new[] { one });
        var pairs = Concessions.SelectMany((later, index) =>
            Concessions.Take(index).Select(earlier => new[] { earlier, later }));
        var runs = Enumerable.Range(1, Concessions.Count).Skip(2).Select(count => Concessions.Take(count).ToArray());
        return singles.Concat(pairs).Concat(runs).Prepend([]).Select(Conceding);
    }

    private static long InputLimit(TopicConfig input) => input.Number(MaxMessageBytes) ?? OutputTopic.DefaultMaxBytes;

    private static IEnumerable<(string, string?)> OwnProperties(TopicRole role, TopicConfig input, Emit emit) => role switch
    {
        // The parts of a window share a key, so a topic of windows is never compacted.
        TopicRole.Clean when input.IsCompacted && emit == Emit.Records =>
            [.. ForRecords(input), .. Inherit(input, [Cleanup, RetentionMs, RetentionBytes, .. Compaction])],
        TopicRole.Clean => [.. ForRecords(input), .. Retaining(input.KeepsMilliseconds, input.KeepsBytes)],
        TopicRole.Rejected => [.. ForRecords(input), .. Outlasting(input)],
        TopicRole.Events => Outlasting(input),
        TopicRole.State => [(Cleanup, "compact"), (SegmentBytes, $"{StateSegmentBytes}")],
        _ => [(Cleanup, "compact")],
    };

    private static IEnumerable<(string, string?)> Inherit(TopicConfig input, params string[] names) =>
        names.Select(name => (name, input[name]));

    /// <summary>
    /// Records keep their timestamps, and are older when they get to an output than when the input took them.
    /// </summary>
    private static IEnumerable<(string, string?)> ForRecords(TopicConfig input) =>
    [
        (MaxMessageBytes, $"{Math.Min(int.MaxValue, InputLimit(input) + HeaderRoom)}"),
        (TimestampType, input[TimestampType] is null ? null : "CreateTime"),
        (MostBehind, input[MostBehind] is null ? null : $"{Unlimited}"),
        (MostAhead, input[MostAhead]),
    ];

    private static IEnumerable<(string, string?)> Outlasting(TopicConfig input) =>
        input.KeepsMilliseconds is { } kept ? Retaining(Math.Max(kept, ShortestRetention), Unlimited) : [];

    private static IEnumerable<(string, string?)> Retaining(long? milliseconds, long? bytes) =>
    [
        (Cleanup, milliseconds is null ? null : "delete"),
        (RetentionMs, milliseconds is { } time ? Spell(time) : null),
        (RetentionBytes, bytes is { } size ? Spell(size) : null),
    ];

    private Dictionary<string, string> Conceding(Concession[] concessions)
    {
        Dictionary<string, string> offer = new(Properties);
        foreach (var (name, value) in concessions)
        {
            offer.Remove(name);
            if (value is not null)
            {
                offer[name] = value;
            }
        }

        return offer;
    }
}
