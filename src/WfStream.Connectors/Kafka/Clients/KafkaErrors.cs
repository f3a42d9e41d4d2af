using Confluent.Kafka;
using WfStream.Actors.Errors;

namespace WfStream.Connectors.Kafka.Clients;

/// <summary>Tells the errors that waiting may cure from those that need an operator, and puts the latter in plain words.</summary>
internal static class KafkaErrors
{
    public const string WithoutTransactions =
        "If the broker has no transactions, use --delivery at-least-once, and -X enable.idempotence=false "
        + "if it lacks that too.";

    private const string OtherCodec =
        "If the broker refuses the codec, which is lz4 by default, use -X compression.type=gzip, or none.";

    /// <summary>What an operator has to change, or null if trying again may be enough.</summary>
    public static string? Remedy(Error error) => error.Code switch
    {
        ErrorCode.TopicAuthorizationFailed =>
            "This user lacks a permission on the topic: Read for one that is read, Write for one that is written, and Describe for both.",
        ErrorCode.GroupAuthorizationFailed => "This user needs the Read permission on the consumer group (--group).",
        ErrorCode.TransactionalIdAuthorizationFailed =>
            "This user needs Write and Describe on transactional ids that start with the group's name, or use --delivery at-least-once.",
        ErrorCode.ClusterAuthorizationFailed =>
            "This user needs IdempotentWrite on the cluster, or use --delivery at-least-once -X enable.idempotence=false.",
        ErrorCode.Local_UnsupportedFeature or ErrorCode.UnsupportedVersion => WithoutTransactions,

        // This is how Event Hubs refuses a codec.
        ErrorCode.UnsupportedForMessageFormat => $"{OtherCodec} {WithoutTransactions}",
        ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge =>
            "Raise max.message.bytes on the output topic, and -X message.max.bytes if it is set.",
        ErrorCode.InvalidRecord => "A compacted topic refuses records without a key: check the output topic's cleanup.policy.",
        ErrorCode.InvalidTimestamp =>
            "Records keep their timestamps: widen the output topic's message.timestamp.before.max.ms or .after.max.ms.",
        ErrorCode.UnsupportedCompressionType => OtherCodec,
        ErrorCode.InvalidTransactionTimeout => "Set -X transaction.timeout.ms below the broker's transaction.max.timeout.ms.",
        ErrorCode.InvalidSessionTimeout => "Set -X session.timeout.ms within the broker's limits.",
        ErrorCode.InconsistentGroupProtocol => "Another kind of consumer uses this group: choose another --group.",
        ErrorCode.FencedInstanceId => "Another instance runs with the same group.instance.id.",
        ErrorCode.Local_AutoOffsetReset => "The group has no usable offset, and -X auto.offset.reset forbids choosing one.",
        ErrorCode.Local_BadCompression or ErrorCode.Local_BadMsg or ErrorCode.Local_NotImplemented =>
            "A batch in the topic cannot be read. Move the group's offset past it to go on without its records.",
        ErrorCode.TopicException or ErrorCode.InvalidGroupId or ErrorCode.PolicyViolation => "Check the names of the topics and the group.",
        _ => null,
    };

    /// <summary>Whether a broker has said no, and not merely failed to answer.</summary>
    public static bool IsRefusal(Error error) => error.IsBrokerError || error.Code == ErrorCode.Local_UnsupportedFeature;

    /// <summary>Whether a topic has refused a record for its size, key or timestamp.</summary>
    public static bool IsAboutOneRecord(Error error) =>
        error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge or ErrorCode.InvalidRecord
            or ErrorCode.InvalidTimestamp;

    /// <summary>Whether another writer, or the broker after a transaction's timeout, has taken over the transactional id.</summary>
    public static bool IsFencing(Error error) =>
        error.Code is ErrorCode.Local_Fenced or ErrorCode.ProducerFenced or ErrorCode.InvalidProducerEpoch;

    /// <param name="failure">The client's exception.</param>
    /// <param name="doing">What failed, to follow "Could not".</param>
    public static StageException Explain(KafkaException failure, string doing) =>
        new($"Could not {doing}: {failure.Error.Reason.TrimEnd('.')}. {Remedy(failure.Error)}".TrimEnd(), failure);
}
