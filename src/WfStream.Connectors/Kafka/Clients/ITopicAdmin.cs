namespace WfStream.Connectors.Kafka.Clients;

/// <summary>
/// What the stage asks and changes about topics. A refusal is a <c>KafkaException</c> with the broker's own error.
/// </summary>
internal interface ITopicAdmin
{
    /// <summary>The brokers' addresses, for the commands that messages suggest.</summary>
    string Brokers { get; }

    /// <summary>Whether it can give a topic as many partitions as are asked for. The embedded broker cannot.</summary>
    bool ChoosesPartitions { get; }

    /// <summary>The user's own limit on the size of a message, if there is one.</summary>
    int? MaxMessageBytes { get; }

    /// <summary>How many partitions a topic has, or null if there is no such topic.</summary>
    int? CountPartitions(string topic);

    /// <summary>How many partitions a topic has. It is an error, with a guess at what was meant, if there is no such topic.</summary>
    int RequirePartitions(string topic);

    TopicConfig Describe(string topic);

    /// <summary>
    /// The brokers' ids of those of the topics that have one. A topic that is made anew gets another. Before Kafka 2.8
    /// there are none.
    /// </summary>
    IReadOnlyDictionary<string, string> Ids(IEnumerable<string> topics);

    void Create(string topic, int partitions, IReadOnlyDictionary<string, string> config);

    void Grow(string topic, int partitions);
}
