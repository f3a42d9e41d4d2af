using System.Text;
using WfStream.Actors.Decoding;
using WfStream.Actors.Sources;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Messages;

namespace WfStream.Connectors.Tests.Decoding;

/// <summary>What decoding made of some records.</summary>
internal sealed record Decoded(FieldChoice Fields, double[][] Rows, Bypass?[] Bypasses, string[]? Groups, List<DecodeNotice> Notices)
{
    public IEnumerable<string?> Reasons => Bypasses.Select(bypass => bypass?.Reason);

    public static async Task<Decoded> OfAsync(IRecordDecoder decoder, InputRecord[] records, CancellationToken cancellation = default)
    {
        using var window = await decoder.DecodeAsync(records, cancellation).AsTask().WaitAsync(TimeSpan.FromMinutes(2), CancellationToken.None);
        var rows = Enumerable.Range(0, window.Count).Select(row => window.Row(row).ToArray());
        return new(window.Fields, [.. rows], window.Bypasses, window.Groups, window.Notices);
    }
}

/// <summary>One partition's decoder, fed a window at a time.</summary>
internal sealed class TestTopic(RecordDecoders decoders, FieldChoice? stored = null)
{
    public TestTopic(FieldRules? rules = null, FieldChoice? stored = null, IRecordFormat? format = null)
        : this(new RecordDecoders(format ?? new MessageFormat(new RecordLimits()), new DecoderOptions { Rules = rules ?? new() }), stored)
    {
    }

    public IRecordDecoder Decoder { get; } = decoders.Create(new PartitionId("readings", 0), stored);

    public static InputRecord Record(string json) => new(0, null, Encoding.UTF8.GetBytes(json));

    /// <summary>A topic whose fields are settled, as after a restart.</summary>
    public static TestTopic Judging(params string[] fields) => new(stored: Choice(fields));

    public static FieldChoice Choice(params string[] fields) => new(fields, [.. fields.Select(field => new FieldNote(Field.StemOf(field), true, "a number"))]);

    public Task<Decoded> DecodeAsync(params IEnumerable<string> records) => Decoded.OfAsync(Decoder, [.. records.Select(Record)]);

    public Task<Decoded> DecodeAsync(int count, Func<int, string> record) => DecodeAsync(Enumerable.Range(0, count).Select(record));

    public Task<Decoded> DecodeAsync(params byte[][] records) => Decoded.OfAsync(Decoder, [.. records.Select(record => new InputRecord(0, null, record))]);
}
