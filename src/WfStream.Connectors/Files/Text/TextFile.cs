using System.Buffers;
using System.Text;
using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Connectors.Files.Access;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Lines;

namespace WfStream.Connectors.Files.Text;

/// <summary>A file of CSV, JSON or line protocol. A record's origin holds the filler that came before it, if any.</summary>
internal sealed class TextFile : IRecordFile
{
    private const int HeadLines = 1000;
    private const int HeadBytes = 4 << 20;

    private readonly Stream stream;
    private readonly string name;
    private readonly Func<double?> progress;
    private readonly ChunkReader chunks;
    private readonly TextLayout layout;
    private readonly Encoding? wideEncoding;
    private readonly byte[] opening;
    private readonly ArrayBufferWriter<byte> filler = new();
    private readonly ArrayBufferWriter<byte> closing = new();
    private long offset;

    public TextFile(PeekedStream content, string name, FileHints hints, RecordLimits limits, Func<double?> progress)
    {
        this.name = name;
        this.progress = progress;
        wideEncoding = WideEncoding.Of(content.Head);
        stream = wideEncoding is null ? content : Encoding.CreateTranscodingStream(content, wideEncoding, Encoding.UTF8);
        chunks = new ChunkReader(stream, name);

        var head = ReadHead();
        var mark = head.StartsWith("\ufeff"u8) ? 3 : 0;
        layout = Sniff(head[mark..], hints, limits);
        opening = chunks.Take(mark + layout.OpeningLength).ToArray();
    }

    public string Description => layout.Description + (wideEncoding is null ? "" : ", " + wideEncoding.WebName.ToUpperInvariant());

    public IRecordFormat Format => layout.Format;

    public double? Progress => progress();

    public int Read(Span<InputRecord> records)
    {
        var count = 0;
        while (count < records.Length)
        {
            var (kind, length) = chunks.Pending.IsEmpty ? default : layout.Splitter.Next(chunks.Pending, chunks.IsAtEnd);
            if (length > 0 && kind == PieceKind.Record)
            {
                records[count++] = new InputRecord(offset++, null, chunks.Take(length), Origin: filler.WrittenCount == 0 ? null : filler.WrittenSpan.ToArray());
                filler.ResetWrittenCount();
            }
            else if (length > 0)
            {
                var piece = chunks.Take(length).Span;
                (kind == PieceKind.Filler ? filler : kind == PieceKind.Closing ? closing : null)?.Write(piece);
            }
            else if (count > 0 || chunks.IsAtEnd)
            {
                break;
            }
            else
            {
                chunks.ReadMore();
            }
        }

        return count == 0 && layout.IsArray && closing.WrittenCount == 0 ? throw JsonValueSplitter.Unclosed(name) : count;
    }

    public IRecordWriter NewWriter(Stream output, bool keepsFiller) => new Writer(
        this, wideEncoding is null ? output : Encoding.CreateTranscodingStream(output, wideEncoding, Encoding.UTF8, leaveOpen: true), keepsFiller);

    public void Dispose() => stream.Dispose();

    // Always the same bytes, however the stream delivers them, so that a pipe and a file are read alike.
    private ReadOnlySpan<byte> ReadHead()
    {
        var length = 0;
        for (var lines = 0; lines < HeadLines && length < HeadBytes;)
        {
            var line = LineSplitter.LineLength(chunks.Pending[length..], chunks.IsAtEnd);
            if (line > 0)
            {
                length += line;
                lines++;
            }
            else if (chunks.IsAtEnd || chunks.Pending.Length - length > HeadBytes)
            {
                return chunks.Pending[..Math.Min(chunks.Pending.Length, length + HeadBytes)];
            }
            else
            {
                chunks.ReadMore();
            }
        }

        return chunks.Pending[..length];
    }

    private TextLayout Sniff(ReadOnlySpan<byte> head, FileHints hints, RecordLimits limits)
    {
        if (hints.Format == FormatName.Json || (hints.Format == FormatName.Auto && JsonSniffer.LooksLikeJson(head)))
        {
            return JsonSniffer.Sniff(head, name, limits);
        }

        if (hints.Format == FormatName.Influx || (hints.Format == FormatName.Auto && LineProtocolSplitter.FitsMostLines(head, limits)))
        {
            return new("line protocol", 0, new LineProtocolSplitter(), new LineProtocolFormat(limits));
        }

        var start = head[..Math.Min(head.Length, 4096)];
        if (hints.Format == FormatName.Auto && start.Count((byte)0) + start.Count((byte)1) + start.Count((byte)2) > 4 + (start.Length / 256))
        {
            throw new StageException($"{name} is not a text file. WfStream reads CSV, TSV, JSON, JSON Lines, line protocol and Parquet; --format csv or --format json reads it as text anyway.");
        }

        return CsvSniffer.Sniff(head, name, hints, limits);
    }

    private sealed class Writer(TextFile file, Stream output, bool keepsFiller) : IRecordWriter
    {
        private const int BufferBytes = 32 * 1024;

        private readonly BufferedStream buffer = Begin(new BufferedStream(output, BufferBytes), file.opening);
        private bool hasRecords;

        public void Write(in InputRecord record, bool isSelected)
        {
            if (keepsFiller && record.Origin is byte[] filler)
            {
                buffer.Write(filler);
            }

            if (isSelected)
            {
                if (hasRecords && file.layout.IsArray)
                {
                    buffer.WriteByte((byte)',');
                }

                buffer.Write(record.Value.Span);
                hasRecords = true;
            }
        }

        public void Flush() => buffer.Flush();

        public void Complete()
        {
            buffer.Write(keepsFiller ? file.filler.WrittenSpan : []);
            buffer.Write(file.closing.WrittenSpan);
            buffer.Flush();
        }

        private static BufferedStream Begin(BufferedStream buffer, byte[] opening)
        {
            buffer.Write(opening);
            return buffer;
        }
    }
}
