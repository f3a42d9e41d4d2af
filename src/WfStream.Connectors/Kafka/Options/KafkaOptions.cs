namespace WfStream.Connectors.Kafka.Options;

internal enum Delivery
{
    ExactlyOnce,
    AtLeastOnce,
}

/// <summary>What a message on the clean topic holds.</summary>
internal enum Emit
{
    Records,
    Windows,
}

/// <summary>How the stage reads from Kafka and writes to it.</summary>
internal sealed record KafkaOptions(TopicNames Topics, string Group)
{
    /// <summary>The group of a stage that was given none.</summary>
    public static string UsualGroup(string input) => $"wfstream.{input}";

    /// <summary>What the instance is called unless the operator names it. It is new with each start.</summary>
    public string GeneratedName { get; init; } = $"{Environment.MachineName}-{Random.Shared.Next(1 << 24, 1 << 28):x}";

    /// <summary>
    /// A name that the operator keeps across restarts, so that a restart ends its predecessor's open transaction at once.
    /// No guarantee depends on it: a former owner is fenced by the group's generation.
    /// </summary>
    public string? InstanceName { get; init; }

    public string Instance => InstanceName ?? GeneratedName;

    public Delivery Delivery { get; init; }

    public Emit Emit { get; init; }

    /// <summary>Whether rejected records go to the clean topic as well.</summary>
    public bool Shadow { get; init; }

    /// <summary>Whether to stop once all that the input held at the start is published.</summary>
    public bool UntilEnd { get; init; }

    public TopicOverrides TopicOverrides { get; init; } = TopicOverrides.None;

    /// <summary>Whether to publish records that their output's retention would delete at once.</summary>
    public bool AllowsExpired { get; init; }

    /// <summary>Where a record goes that its output will not take. With none, it stops the stage.</summary>
    public string? SetAsideFolder { get; init; }

    /// <summary>Whether the broker forgets the offsets sent to a transaction, as the embedded one does.</summary>
    public bool BrokerDropsTransactionOffsets { get; init; }

    public TimeSpan TransactionTimeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How much may be read ahead of the pipeline, over all partitions.</summary>
    public long BacklogBytes { get; init; } = 4 << 20;

    /// <summary>About how many messages of state are read before their partitions start, and give that memory back.</summary>
    public long StatePortion { get; init; } = 20_000;

    /// <summary>The longest that the source waits for records before it attends to anything else.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromMilliseconds(50);

    /// <summary>How long a drain puts up with a failing broker. It is less than the 30 s that Kubernetes allows.</summary>
    public TimeSpan DrainPatience { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>How long the source waits for a busy pipeline before it pauses a partition, and the time between tries.</summary>
    public TimeSpan Pause => Tick * 10;

    public string? TransactionalId => Delivery == Delivery.ExactlyOnce ? $"{Group}.{Instance}" : null;

    /// <summary>Whether offsets are committed by the consumer, after the records are delivered.</summary>
    public bool CommitsOffsetsApart => Delivery == Delivery.AtLeastOnce || BrokerDropsTransactionOffsets;
}
