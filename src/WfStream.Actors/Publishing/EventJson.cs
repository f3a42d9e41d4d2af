using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;

namespace WfStream.Actors.Publishing;

/// <summary>Events in the structured JSON form of CloudEvents 1.0.</summary>
internal static class EventJson
{
    /// <summary>The <c>content-type</c> header that marks a Kafka message as a structured CloudEvent.</summary>
    public const string ContentType = "application/cloudevents+json; charset=UTF-8";

    private const string SourcePrefix = "/wfstream/";

    /// <summary>Escapes control characters, and leaves other text readable. Not for embedding in HTML.</summary>
    public static JsonWriterOptions Readable => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static byte[] Write(EventEnvelope envelope)
    {
        var buffer = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(buffer, Readable))
        {
            json.WriteStartObject();
            json.WriteString("specversion", "1.0");
            json.WriteString("type", EventTypes.TypeOf(envelope.Data));
            json.WriteString("id", envelope.Id);
            json.WriteString("source", SourcePrefix + Uri.EscapeDataString(envelope.Topic));
            json.WriteString("time", envelope.Time.UtcDateTime);
            json.WriteOptional("subject", envelope.Data is IncidentEvent news ? news.Incident.Id : envelope.Window);
            json.WriteString("datacontenttype", "application/json");
            json.WriteString("instance", envelope.Instance);
            if (envelope.Partition is { } partition)
            {
                json.WriteNumber("partition", partition);
            }

            json.WriteOptional("window", envelope.Window);
            json.WritePropertyName("data");
            JsonSerializer.Serialize(json, envelope.Data, envelope.Data.GetType(), EventJsonContext.Default);
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>
    /// The event in a message, or null if it holds none that this version knows: anyone may write to a topic, and a
    /// newer instance may run beside this one. Unknown fields are ignored.
    /// </summary>
    public static EventEnvelope? Read(ReadOnlyMemory<byte> message)
    {
        try
        {
            using var document = JsonDocument.Parse(message);
            var root = document.RootElement;
            if (!EventTypes.ByType.TryGetValue(Text(root, "type") ?? "", out var type)
                || Text(root, "id") is not { } id
                || Text(root, "source") is not { } source
                || !source.StartsWith(SourcePrefix, StringComparison.Ordinal)
                || root.GetProperty("data").Deserialize(type, EventJsonContext.Default) is not StreamEvent data)
            {
                return null;
            }

            // The serializer lets null into lists; describing the event finds that before a reader trips on it.
            _ = data.WithoutValues().Describe();
            return new EventEnvelope(
                id,
                Uri.UnescapeDataString(source[SourcePrefix.Length..]),
                root.GetProperty("time").GetDateTimeOffset(),
                Text(root, "instance") ?? "",
                data,
                root.TryGetProperty("partition", out var partition) ? partition.GetInt32() : null,
                Text(root, "window"));
        }
        catch (Exception failure) when (failure
            is JsonException or InvalidOperationException or KeyNotFoundException or FormatException or NullReferenceException)
        {
            return null;
        }
    }

    public static void WriteOptional(this Utf8JsonWriter json, string name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, value);
        }
    }

    public static void WriteOptional(this Utf8JsonWriter json, string name, IReadOnlyList<string>? values)
    {
        if (values is not null)
        {
            json.WriteStartArray(name);
            foreach (string value in values)
            {
                json.WriteStringValue(value);
            }

            json.WriteEndArray();
        }
    }

    private static string? Text(JsonElement parent, string name) => parent.TryGetProperty(name, out var value) ? value.GetString() : null;
}
