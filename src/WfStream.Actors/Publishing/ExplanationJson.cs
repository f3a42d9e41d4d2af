using System.Buffers;
using System.Text.Json;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Publishing;

/// <summary>A verdict's explanation as JSON. It is written for every rejected record, so it is written by hand.</summary>
internal static class ExplanationJson
{
    [ThreadStatic]
    private static (ArrayBufferWriter<byte> Buffer, Utf8JsonWriter Json)? scratch;

    public static byte[] Write(in Verdict verdict)
    {
        if (scratch is null)
        {
            var fresh = new ArrayBufferWriter<byte>(1024);
            scratch = (fresh, new Utf8JsonWriter(fresh, EventJson.Readable with { SkipValidation = true }));
        }

        var (buffer, json) = scratch.Value;
        buffer.ResetWrittenCount();
        json.Reset();
        Write(json, verdict);
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>Writes it as one value of a larger document.</summary>
    public static void Write(Utf8JsonWriter json, in Verdict verdict)
    {
        json.WriteStartObject();
        json.WriteNumber("version"u8, 1);
        json.WriteOptional("reason", verdict.Reason);
        WriteNumber(json, "score"u8, verdict.Score);
        json.WriteOptional("check", verdict.Explanation?.Check);
        if (verdict.Explanation is { IsMarked: true })
        {
            json.WriteBoolean("marked"u8, true);
        }

        json.WriteOptional("incident", verdict.Incident);
        json.WriteOptional("group", verdict.Explanation?.Group);
        json.WriteOptional("detail", verdict.Explanation?.Detail);
        json.WriteOptional("blanked", verdict.Explanation?.Blanked);
        json.WriteStartArray("fields"u8);
        var fields = verdict.Explanation?.Fields ?? [];
        for (int i = 0; i < fields.Count; i++)
        {
            var blame = fields[i];
            json.WriteStartObject();
            json.WriteString("field"u8, blame.Field);
            WriteNumber(json, "value"u8, blame.Value);
            WriteNumber(json, "usualLow"u8, blame.UsualLow);
            WriteNumber(json, "usualHigh"u8, blame.UsualHigh);
            WriteNumber(json, "share"u8, Math.Round(blame.Share, 3));
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteNumber(Utf8JsonWriter json, ReadOnlySpan<byte> name, double value)
    {
        json.WritePropertyName(name);
        FiniteNumber.Write(json, value);
    }
}
