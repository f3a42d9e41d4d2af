using WfStream.Connectors.Kafka.Options;

namespace WfStream.Host.Settings;

/// <summary>The settings of how the stage delivers to Kafka.</summary>
internal static class DeliverySettings
{
    public static readonly Setting<Delivery> Delivery = Setting.Choice<Delivery>(
        "delivery", "Use at-least-once only where the brokers have no transactions.", Connectors.Kafka.Options.Delivery.ExactlyOnce);

    public static readonly Setting<Emit> Emit = Setting.Choice<Emit>(
        "emit", "What a message on the clean topic holds: one kept record, or a window's kept records as JSON.",
        Connectors.Kafka.Options.Emit.Records);

    public static readonly Setting<bool> UntilEnd = Setting.Switch(
        "until-end", "Stop once all that the input holds now is published.");

    public static readonly Setting<string?> Instance = Setting.Text(
        "instance",
        "NAME",
        "A name for this instance alone. Keep it across restarts to recover sooner from a crash. "
            + "Default: the host's name and a random suffix.");

    public static readonly Setting<IReadOnlyDictionary<string, string>> TopicConfig = Setting.Pairs(
        "topic-config",
        "A property of the topics that the stage creates, such as replication.factor=3, or of one, "
        + "such as rejected.retention.ms=-1. May be repeated.") with
    {
        IsSecret = false,
    };

    public static readonly Setting<bool> AllowExpired = Setting.Switch(
        "allow-expired", "Publish records even if they are so old that their output's retention would delete them at once.");

    public static readonly Setting<string?> SetAside = Setting.Text(
        "set-aside", "FOLDER", "Save here a record that its output refuses for its size, key or "
        + "timestamp, and go on. Without it, the stage stops.");

    public static IReadOnlyList<Setting> All => [Delivery, Emit, UntilEnd, Instance, TopicConfig, AllowExpired, SetAside];

    public static KafkaOptions Read(SettingValues values) => new(
        KafkaSettings.ReadTopics(values), KafkaSettings.ReadConnection(values).Group)
    {
        Delivery = values.Get(Delivery),
        Emit = values.Get(Emit),
        UntilEnd = values.Get(UntilEnd),
        InstanceName = values.Get(Instance),
        TopicOverrides = new TopicOverrides(values.Get(TopicConfig)),
        AllowsExpired = values.Get(AllowExpired),
        SetAsideFolder = values.Get(SetAside),
        Shadow = values.Get(PipelineSettings.Shadow),
    };
}
