namespace WfStream.Connectors.Kafka.Options;

/// <summary>What a topic beside the input is for. Users write these names in lower case.</summary>
internal enum TopicRole
{
    Clean,
    Rejected,
    Events,
    State,
    Control,
}
