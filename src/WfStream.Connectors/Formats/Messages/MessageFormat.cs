using WfStream.Actors.Decoding;
using WfStream.Actors.Sources;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Formats.Binary;
using WfStream.Connectors.Formats.Json;
using WfStream.Connectors.Formats.Lines;
using WfStream.Connectors.Formats.Registry;

namespace WfStream.Connectors.Formats.Messages;

/// <summary>Kafka messages: Avro, Protobuf or JSON in the schema registry's frame, and Protobuf or text without it.</summary>
/// <param name="limits">The bounds on a record.</param>
/// <param name="registry">Where schemas are looked up, if anywhere.</param>
/// <param name="protobuf">The type of the records, if the user has described them as Protobuf.</param>
/// <param name="text">What is known of the messages that are text.</param>
internal sealed class MessageFormat(
    RecordLimits limits, SchemaRegistry? registry = null, IRecordSchema? protobuf = null, TopicText? text = null) : IRecordFormat
{
    private readonly TopicText text = text ?? new TopicText(limits);

    public IRecordReader NewReader(FieldCatalog catalog) => new Reader(catalog, limits, registry, protobuf, text);

    public void Recall(IEnumerable<string> paths) => text.Recall(paths);

    public ValueTask PrepareAsync(ReadOnlyMemory<InputRecord> records, CancellationToken cancellation)
    {
        HashSet<SchemaKey>? unknown = null;
        var needsNothing = protobuf is not null || (registry is null && text.IsSettled);
        foreach (var record in needsNothing ? [] : records.Span)
        {
            var frame = SchemaFrame.Of(record);
            if (!text.IsSettled && !record.IsTombstone)
            {
                // A framed record counts against the forms that a stray line might otherwise bring in.
                text.Observe(frame is null ? record.Value.Span : "{}"u8);
            }

            if (frame is { Key: var key } && !record.IsTombstone && registry?.TryGet(key, out _) == false)
            {
                (unknown ??= []).Add(key);
            }
        }

        return unknown is null ? ValueTask.CompletedTask : new(registry!.FetchAsync(unknown, cancellation));
    }

    private sealed class Reader(FieldCatalog catalog, RecordLimits limits,
        SchemaRegistry? registry, IRecordSchema? protobuf, TopicText text)
        : IRecordReader
    {
        private static readonly Bypass NeedsRegistry =
            Bypasses.Undecodable("it has the schema registry's frame, and needs --schema-registry");
        private static readonly Bypass BadIndexes = Bypasses.Undecodable("its frame names no message of its Protobuf schema");

        private readonly JsonRecordReader json = new(catalog, limits);
        private readonly Transcript transcript = new(limits);
        private CsvLineReader? csv;

        // What the last message was read with, and the bytes that follow its frame.
        private (IRecordSchema? Schema, bool IsCsv, int Length) last;

        public Bypass? Read(in InputRecord record, IFieldVisitor visitor)
        {
            if (SchemaFrame.Of(record) is not { } frame)
            {
                return Read(record.Value.Span, visitor);
            }

            var body = frame.IsInHeader ? record.Value.Span : frame.Rest.Span;
            var schema = protobuf;
            if (schema is null && registry is null)
            {
                return Utf8Text.Trim(body) is [(byte)'{', .., (byte)'}'] ? ReadJson(body, visitor) : NeedsRegistry;
            }

            if (schema is null && !registry!.TryGet(frame.Key, out schema))
            {
                return Bypasses.Undecodable($"the schema registry has no schema {frame.Key}");
            }

            return schema is null ? ReadJson(body, visitor) : ReadFramed(frame, body, schema, visitor);
        }

        /// <summary>Reads a message that has no frame.</summary>
        public Bypass? Read(ReadOnlySpan<byte> record, IFieldVisitor visitor)
        {
            if (protobuf is not null)
            {
                return Read(record, protobuf, visitor);
            }

            var form = text.Form;
            if (form.Format == FormatName.Json || text.IsPlainlyJson(record))
            {
                return ReadJson(record, visitor);
            }

            if (form.Format == FormatName.Influx)
            {
                return Read(record, LineProtocol.Schema, visitor);
            }

            csv = csv?.Columns == form.Columns ? csv : new CsvLineReader(catalog, form.Columns);
            last = (null, true, record.Length);
            return csv.Read(record, visitor);
        }

        /// <summary>Blanks the message that was read last. Its frame stays, and so its schema.</summary>
        public byte[]? Blank(in InputRecord record, IReadOnlySet<string> paths)
        {
            var value = record.Value.Span;
            var body = value[^last.Length..];
            var blanked = last switch
            {
                // The row of a change event lies under "after".
                { Schema: { } schema } =>
                    schema.Blank(body, json.IsChangeEvent ? paths.Select(path => $"after.{path}").ToHashSet() : paths),
                { IsCsv: true } => csv!.Blank(body, paths),
                _ => json.Blank(body, paths),
            };
            return blanked is null ? null : [.. value[..^last.Length], .. blanked];
        }

        private Bypass? ReadJson(ReadOnlySpan<byte> body, IFieldVisitor visitor)
        {
            last = (null, false, body.Length);
            return json.Read(body, visitor);
        }

        private Bypass? ReadFramed(SchemaFrame frame, ReadOnlySpan<byte> body, IRecordSchema schema, IFieldVisitor visitor)
        {
            var rest = new ByteCursor(frame.Rest.Span);
            IRecordSchema? selected;
            try
            {
                selected = frame.IsInHeader && rest.IsAtEnd ? schema : schema.Select(ref rest);
            }
            catch (InvalidDataException)
            {
                return BadIndexes;
            }

            body = frame.IsInHeader ? body : rest.Rest;
            ReadOnlySpan<byte> written = [];
            var failure = selected is null ? BadIndexes : transcript.Write(body, selected, out written);
            if (failure is null)
            {
                last = (selected, false, body.Length);
                return json.Read(written, selected!.Declaration, visitor);
            }

            // A descriptor set may list its messages in another order than the producer's file, or lack some of them.
            return protobuf is not null && selected != protobuf ? Read(body, protobuf, visitor) : failure;
        }

        private Bypass? Read(ReadOnlySpan<byte> body, IRecordSchema schema, IFieldVisitor visitor)
        {
            last = (schema, false, body.Length);
            return transcript.Write(body, schema, out var written) ?? json.Read(written, schema.Declaration, visitor);
        }
    }
}
