using Confluent.Kafka;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>The topics that a stage writes, as the broker has them.</summary>
/// <param name="InputPartitions">How many partitions the input had when they were prepared.</param>
/// <param name="Clean">Kept records.</param>
/// <param name="Rejected">Rejected records.</param>
/// <param name="Events">Events.</param>
/// <param name="State">Each partition's state.</param>
/// <param name="Control">Operators' decisions.</param>
internal sealed record OutputTopics(
    int InputPartitions, OutputTopic Clean, OutputTopic Rejected, OutputTopic Events, OutputTopic State, OutputTopic Control)
{
    public TopicConfig InputConfig { get; init; } = TopicConfig.Unknown;

    /// <inheritdoc cref="ITopicAdmin.Ids"/>
    public IReadOnlyDictionary<string, string> Ids { get; init; } = new Dictionary<string, string>();

    public string? ControlId => Ids.GetValueOrDefault(Control.Name);

    /// <summary>Whether the control topic had to be created, though a stage had run before.</summary>
    public bool WasControlMissing { get; init; }

    /// <summary>What the operator should hear of before a record is written.</summary>
    public IReadOnlyList<Degraded> Warnings { get; init; } = [];

    public int SmallestLimit => new[] { Clean, Rejected, Events, State }.Min(topic => topic.MaxBytes);
}

/// <summary>A topic, with the size of the largest batch that it takes.</summary>
internal sealed record OutputTopic(string Name, int Partitions, int MaxBytes = OutputTopic.DefaultMaxBytes)
{
    /// <summary>A broker's default for <c>max.message.bytes</c>.</summary>
    public const int DefaultMaxBytes = 1_048_588;

    public TopicConfig Config { get; init; } = TopicConfig.Unknown;

    /// <summary>A topic that must be there already.</summary>
    public static OutputTopic Find(ITopicAdmin admin, string name)
    {
        int partitions = admin.RequirePartitions(name);
        var config = admin.Describe(name);
        long limit = Math.Min(
            config.Number(TopicConfig.MaxMessageBytes) ?? DefaultMaxBytes, admin.MaxMessageBytes ?? int.MaxValue);
        return new OutputTopic(name, partitions, (int)limit) { Config = config };
    }

    /// <summary>Where an input partition's messages go. They all go to one place, which keeps their order.</summary>
    public TopicPartition For(int inputPartition) => new(Name, inputPartition % Partitions);
}
