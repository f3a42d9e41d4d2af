using System.Text;
using WfStream.Actors.Sources;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Files;
using WfStream.Connectors.Files.Access;
using WfStream.Connectors.Tests.Decoding;

namespace WfStream.Connectors.Tests.Files;

/// <summary>A file that has been read and decoded to its end. It stays open, since its writers may read it again.</summary>
internal sealed record TestFile(IRecordFile File, InputRecord[] Records, Decoded Decoded)
{
    public static Task<TestFile> ReadAsync(string text, FileHints? hints = null) => ReadAsync(Encoding.UTF8.GetBytes(text), hints);

    public static Task<TestFile> ReadAsync(byte[] bytes, FileHints? hints = null) => ReadAsync(new MemoryStream(bytes), hints);

    public static async Task<TestFile> ReadAsync(Stream input, FileHints? hints = null)
    {
        var options = new DecoderOptions();
        var file = RecordFiles.Open(input, "sample", hints ?? new FileHints(), options.Limits);
        var source = new FileSource(file, "sample", options);
        var decoder = new RecordDecoders(file.Format, options, source.ChooseFields()).Create(new PartitionId("sample", 0), null);
        InputRecord[] records = [.. source.Batches().SelectMany(batch => batch.Records.ToArray())];
        return new(file, records, await Decoded.OfAsync(decoder, records));
    }

    /// <summary>The output that holds the selected records.</summary>
    public byte[] Write(Func<long, bool> isSelected) => Write(File, Records, isSelected);

    public static byte[] Write(IRecordFile file, InputRecord[] records, Func<long, bool> isSelected)
    {
        using var output = new MemoryStream();
        var writer = file.NewWriter(output, keepsFiller: true);
        Array.ForEach(records, record => writer.Write(record, isSelected(record.Offset)));
        writer.Complete();
        return output.ToArray();
    }
}

/// <summary>A pipe that gives a few bytes at a time, so that reads end in the middle of every kind of token.</summary>
internal sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
{
    public override bool CanSeek => false;

    public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 1 + (int)(Position % 7)));
}
