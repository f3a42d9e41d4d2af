using System.IO.Compression;
using WfStream.Actors.Errors;
using WfStream.Connectors.Files.Access;
using WfStream.Connectors.Files.Columnar;
using WfStream.Connectors.Files.Text;
using WfStream.Connectors.Formats;

namespace WfStream.Connectors.Files;

/// <summary>Opens a file by what it holds, whatever it is called.</summary>
internal static class RecordFiles
{
    private const int SignatureLength = 8;

    public static Stream OpenRead(string path)
    {
        if (Directory.Exists(path))
        {
            throw new StageException($"{path} is a folder. Name one file.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new StageException($"The file {path} does not exist.", error);
        }
    }

    /// <summary>Works out the form of a stream, which the result then owns.</summary>
    public static IRecordFile Open(Stream input, string name, FileHints hints, RecordLimits limits)
    {
        var content = new PeekedStream(input, SignatureLength);
        try
        {
            var isGzip = content.Head is [0x1f, 0x8b, ..];
            if (isGzip)
            {
                content = new PeekedStream(new GZipStream(content, CompressionMode.Decompress), SignatureLength);
            }

            if (IsParquet(content.Head) || hints.Format == FormatName.Parquet)
            {
                return OpenParquet(!isGzip && input.CanSeek ? input : content, name, hints, limits);
            }

            return Unsupported(content.Head) is { } kind
                ? throw new StageException($"{name} is {kind}. WfStream reads CSV, TSV, JSON, JSON Lines, line protocol and Parquet files, plain or gzipped.")
                : new TextFile(content, name, hints, limits, ProgressOf(input));
        }
        catch (Exception error)
        {
            content.Dispose();
            if (error is InvalidDataException)
            {
                throw Damaged(name, error);
            }

            if (MemoryShortage.Caused(error))
            {
                throw MemoryShortage.Of($"The start of {name}", error);
            }

            throw;
        }
    }

    public static StageException Damaged(string name, Exception cause) => new($"{name} is damaged or cut short: {cause.Message}", cause);

    // A table's first column may be called PAR1 or PARENT, but text has no control characters other than tabs and line ends.
    private static bool IsParquet(ReadOnlySpan<byte> head) =>
        (head.StartsWith("PAR1"u8) || head.StartsWith("PARE"u8))
        && (head.ContainsAnyInRange((byte)0, (byte)8) || head.ContainsAnyInRange((byte)14, (byte)31));

    // A method of its own, so that the Parquet library is loaded only for Parquet.
    private static ParquetFile OpenParquet(Stream content, string name, FileHints hints, RecordLimits limits) =>
        hints.Format is FormatName.Auto or FormatName.Parquet
            ? ParquetFile.Open(content, name, limits)
            : throw new SettingException($"{name} is a Parquet file, which --format contradicts.");

    private static Func<double?> ProgressOf(Stream input)
    {
        var length = input.CanSeek ? input.Length : 0;
        return () => length > 0 ? Math.Min(1, (double)input.Position / length) : null;
    }

    private static string? Unsupported(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => "a zip archive or an Excel workbook; unpack it, or save it as CSV",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an Excel workbook; save it as CSV",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "compressed with zstd; pipe it through zstdcat",
        [0xfd, (byte)'7', (byte)'z', (byte)'X', ..] => "compressed with xz; pipe it through xzcat",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', ..] => "compressed with bzip2; pipe it through bzcat",
        [(byte)'O', (byte)'b', (byte)'j', 1, ..] => "an Avro container file; convert it to JSON Lines",
        _ => null,
    };
}
