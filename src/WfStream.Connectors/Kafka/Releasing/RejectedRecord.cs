using System.Globalization;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Releasing;

/// <summary>A message of the rejected topic, taken apart again.</summary>
/// <param name="Record">The record as it was in the input, with its offset there and its own headers.</param>
/// <param name="Source">Its input partition.</param>
/// <param name="Window">The window that rejected it.</param>
/// <param name="Incident">The incident that its verdict named, if any.</param>
/// <param name="IsShadow">Whether it went to the clean topic all the same.</param>
/// <param name="Emit">What the clean topic's readers expect.</param>
internal sealed record RejectedRecord(InputRecord Record, PartitionId Source, string Window, string? Incident, bool IsShadow, Emit Emit)
{
    public string? Reason { get; init; }

    /// <summary>Whether a copy without its faulty fields went to the clean topic.</summary>
    public bool IsBlanked { get; init; }

    /// <summary>The explanation, as JSON.</summary>
    public string? Explanation { get; init; }

    /// <summary>Null if the message does not carry the stage's headers.</summary>
    public static RejectedRecord? Read(ConsumeResult<byte[]?, byte[]?> message)
    {
        List<IHeader> headers = [.. message.Message.Headers ?? []];
        int first = headers.FindLastIndex(header => header.Key == StageHeaders.Window);
        if (first < 0
            || Text(StageHeaders.SourceTopic) is not { } topic
            || !int.TryParse(Text(StageHeaders.SourcePartition), NumberStyles.None, CultureInfo.InvariantCulture, out int partition)
            || !long.TryParse(Text(StageHeaders.SourceOffset), NumberStyles.None, CultureInfo.InvariantCulture, out long offset))
        {
            return null;
        }

        Headers? own = first == 0 ? null : [.. headers.Take(first).Cast<Header>()];
        return new RejectedRecord(
            TopicReading.ToRecord(message) with { Offset = offset, Origin = own },
            new PartitionId(topic, partition),
            Text(StageHeaders.Window) ?? "",
            Text(StageHeaders.Incident),
            Text(StageHeaders.Shadow) == "true",
            Text(StageHeaders.Emit) == "windows" ? Emit.Windows : Emit.Records)
        {
            Reason = Text(StageHeaders.Reason),
            IsBlanked = Text(StageHeaders.Blanked) is not null,
            Explanation = Text(StageHeaders.Explanation),
        };

        string? Text(string name) => headers.FindIndex(first, header => header.Key == name) is >= 0 and var index && headers[index].GetValueBytes() is { } bytes
            ? Encoding.UTF8.GetString(bytes)
            : null;
    }

    /// <summary>The field most to blame, if its explanation names one.</summary>
    public string? BlamedField()
    {
        try
        {
            return JsonElement.Parse(Explanation ?? "{}").TryGetProperty("fields", out var fields)
                && fields.GetArrayLength() > 0
                ? fields[0].GetProperty("field").GetString()
                : null;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return null;
        }
    }
}
