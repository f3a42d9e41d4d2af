using System.Globalization;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using WfStream.Actors.Publishing;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>
/// The headers that the stage adds, all as UTF-8 text. They follow the record's own and start with <see cref="Window"/>,
/// so they can be told from those of a stage that the record passed before. Their names never change.
/// </summary>
internal static class StageHeaders
{
    public const string Window = "wfstream.window";
    public const string SourceTopic = "wfstream.source.topic";
    public const string SourcePartition = "wfstream.source.partition";
    public const string SourceOffset = "wfstream.source.offset";
    public const string Reason = "wfstream.reason";
    public const string Score = "wfstream.score";
    public const string Incident = "wfstream.incident";
    public const string Explanation = "wfstream.explanation";
    public const string Shadow = "wfstream.shadow";
    public const string Emit = "wfstream.emit";
    public const string Blanked = "wfstream.blanked";
    public const string Replaces = "wfstream.replaces";
    public const string Released = "wfstream.released";

    // These two are on events, and never on records.
    public const string Control = "wfstream.control";
    public const string Compacted = "wfstream.compacted";

    private static readonly JsonSerializerOptions Readable = new() { Encoder = EventJson.Readable.Encoder };

    /// <summary>A record's own headers, and the first of the stage's.</summary>
    public static Headers After(IEnumerable<IHeader>? own, byte[] window)
    {
        Headers headers = [];
        foreach (var header in own ?? [])
        {
            headers.Add(header.Key, header.GetValueBytes());
        }

        headers.Add(Window, window);
        return headers;
    }

    public static void AddText(this Headers headers, string name, string? text)
    {
        if (text is not null)
        {
            headers.Add(name, Encoding.UTF8.GetBytes(text));
        }
    }

    /// <summary>Names the blanked fields as a JSON array, since a name may hold any character.</summary>
    public static void AddBlanked(this Headers headers, IReadOnlyList<string>? fields)
    {
        if (fields is not null)
        {
            headers.Add(Blanked, JsonSerializer.SerializeToUtf8Bytes(fields, Readable));
        }
    }

    public static void AddNumber<T>(this Headers headers, string name, T number, string? format = null)
        where T : IUtf8SpanFormattable
    {
        Span<byte> text = stackalloc byte[32];
        number.TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
        headers.Add(name, text[..length].ToArray());
    }

    public static void AddSource(this Headers headers, string topic, int partition, long offset)
    {
        headers.AddText(SourceTopic, topic);
        headers.AddNumber(SourcePartition, partition);
        headers.AddNumber(SourceOffset, offset);
    }
}
