using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Confluent.Kafka;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>A window's kept records as one JSON message, or as numbered parts where one would be too large for its topic.</summary>
internal sealed class WindowDocument(string window, PartitionId partition, long firstOffset, long lastOffset)
{
    /// <summary>More than the key, the headers and the JSON around the records take, even with the longest topic name.</summary>
    public const int Frame = 1600;

    /// <summary>A value that is nested deeper would put the whole message beyond most readers' limit of 64.</summary>
    private static readonly JsonReaderOptions Shallow = new() { MaxDepth = 60 };

    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly List<byte[]> records = [];

    /// <summary>The incident, if these are its released records.</summary>
    public string? Released { get; init; }

    /// <summary>Adds a record, and returns how many bytes it takes.</summary>
    public int Add(in InputRecord record, string? reason, IReadOnlyList<string>? blanked = null)
    {
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer, EventJson.Readable))
        {
            json.WriteStartObject();
            json.WriteNumber("offset", record.Offset);
            json.WriteNumber("timestamp", record.Timestamp);
            json.WriteOptional("reason", reason);
            json.WriteOptional("blanked", blanked);
            WriteBytes(json, "key", record.Key);
            WriteValue(json, record);
            WriteHeaders(json, record.Origin as Headers);
            json.WriteEndObject();
        }

        records.Add(buffer.WrittenSpan.ToArray());
        return buffer.WrittenCount;
    }

    public IEnumerable<Outgoing> Messages(OutputTopic topic)
    {
        List<List<byte[]>> parts = [[]];
        long size = Frame;
        foreach (byte[] record in records)
        {
            if ((size += record.Length + 1) > topic.MaxBytes && parts[^1].Count > 0)
            {
                parts.Add([]);
                size = Frame + record.Length + 1;
            }

            parts[^1].Add(record);
        }

        byte[] id = Encoding.UTF8.GetBytes(window);
        var headers = StageHeaders.After(null, id);
        headers.AddText(StageHeaders.Released, Released);
        return parts.Select((part, index) => new Outgoing(topic.For(partition.Number), id, Write(part, index + 1, parts.Count), headers));
    }

    /// <summary>All of it in one part, whatever its size.</summary>
    public byte[] Whole() => Write(records, 1, 1);

    /// <summary>A JSON value goes in as it is, byte for byte.</summary>
    private static void WriteValue(Utf8JsonWriter json, in InputRecord record)
    {
        if (record.IsTombstone)
        {
            json.WriteBoolean("tombstone", true);
        }
        else if (IsJson(record.Value.Span))
        {
            json.WritePropertyName("value");
            json.WriteRawValue(record.Value.Span, skipInputValidation: true);
        }
        else
        {
            json.WriteBase64String("valueBase64", record.Value.Span);
        }
    }

    private static void WriteHeaders(Utf8JsonWriter json, Headers? headers)
    {
        if (headers is null)
        {
            return;
        }

        json.WriteStartArray("headers");
        foreach (var header in headers)
        {
            json.WriteStartObject();
            json.WriteString("name", header.Key);
            WriteBytes(json, "value", header.GetValueBytes());
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteBytes(Utf8JsonWriter json, string name, byte[]? bytes)
    {
        if (bytes is not null && Utf8.IsValid(bytes))
        {
            json.WriteString(name, bytes);
        }
        else if (bytes is not null)
        {
            json.WriteBase64String($"{name}Base64", bytes);
        }
    }

    private static bool IsJson(ReadOnlySpan<byte> value)
    {
        try
        {
            // Binary formats are turned away by their first byte, without the cost of an exception.
            var reader = new Utf8JsonReader(value, Shallow);
            return value is [>= (byte)'\t', ..] && Utf8.IsValid(value) && reader.Read() && reader.TrySkip() && !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private byte[] Write(List<byte[]> part, int number, int parts)
    {
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer, EventJson.Readable))
        {
            json.WriteStartObject();
            json.WriteNumber("version", 1);
            json.WriteString("window", window);
            json.WriteString("topic", partition.Topic);
            json.WriteNumber("partition", partition.Number);
            json.WriteNumber("firstOffset", firstOffset);
            json.WriteNumber("lastOffset", lastOffset);
            json.WriteOptional("released", Released);
            json.WriteNumber("part", number);
            json.WriteNumber("parts", parts);
            json.WriteStartArray("records");
            part.ForEach(record => json.WriteRawValue(record, skipInputValidation: true));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }
}
