using System.Buffers;
using System.Text.Json;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;

namespace WfStream.Connectors.Files.Output;

/// <summary>Writes a line of JSON for each rejected record, in the order of the rejected file.</summary>
internal sealed class ExplanationSink(Stream output) : IFileSink
{
    private readonly ArrayBufferWriter<byte> lines = new();

    public void Write(CleanedWindow window)
    {
        using var json = new Utf8JsonWriter(lines, EventJson.Readable);
        var verdicts = window.Verdicts.Span;
        for (var i = 0; i < verdicts.Length; i++)
        {
            if (verdicts[i].IsRejected)
            {
                json.WriteStartObject();
                json.WriteNumber("row"u8, window.Window.Records.Span[i].Offset + 1);
                json.WriteNumber("window"u8, window.Window.Number);
                json.WritePropertyName("explanation"u8);
                ExplanationJson.Write(json, verdicts[i]);
                json.WriteEndObject();
                json.Flush();
                json.Reset();
                lines.Write("\n"u8);
            }
        }

        output.Write(lines.WrittenSpan);
        lines.ResetWrittenCount();
    }
}
