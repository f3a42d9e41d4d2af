using System.Text;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>
/// The header by which an instance's own events name the control topic that it reads, with the brokers' id for it.
/// A release may not read the state, and learns from these that the notes of earlier releases are gone.
/// </summary>
internal static class ControlHeader
{
    /// <summary>Stands for the id on the event which reports that the topic was made anew.</summary>
    public const string Recreated = "recreated";

    public static void AddTo(Headers headers, TopicNames names, string? id) =>
        headers.AddText(StageHeaders.Control, id is null ? null : $"{names.Control} {id}");

    /// <summary>
    /// The time by which the present control topic had replaced another, in Unix milliseconds, or null if the events
    /// show no other. It is the end of time until a stage has run with the present one.
    /// </summary>
    public static long? ReplacedBy(IKafkaClients kafka, TopicNames names, CancellationToken cancellation)
    {
        string? present = kafka.Admin.Ids([names.Control]).GetValueOrDefault(names.Control);
        long? replacedBy = null;
        foreach (var next in kafka.Scan(names.Events, cancellation))
        {
            string? id = IdIn(next.Message.Headers, names);
            bool isFirstWithPresent = present is not null && id == present && replacedBy == long.MaxValue;
            if (id == Recreated || isFirstWithPresent)
            {
                replacedBy = next.Message.Timestamp.UnixTimestampMs;
            }
            else if (id is not null && present is not null && id != present)
            {
                replacedBy = long.MaxValue;
            }
        }

        return replacedBy;
    }

    private static string? IdIn(Headers? headers, TopicNames names) =>
        headers?.TryGetLastBytes(StageHeaders.Control, out byte[] value) == true
        && Encoding.UTF8.GetString(value ?? []).Split(' ') is [var topic, var id]
        && topic == names.Control
            ? id
            : null;
}
