using WfStream.Actors.Errors;
using WfStream.Actors.Sources;

namespace WfStream.Actors.Decoding;

/// <summary>Makes the decoder of one lease.</summary>
/// <param name="partition">The partition that it will read.</param>
/// <param name="stored">The fields chosen before a restart or by another instance, if any.</param>
internal delegate IRecordDecoder DecoderFactory(PartitionId partition, FieldChoice? stored);

/// <summary>Turns one partition's records into numbers, a window at a time and in order.</summary>
internal interface IRecordDecoder
{
    /// <summary>
    /// Decodes a window. A bad record is marked, never thrown; a <see cref="StageException"/> means that the stage
    /// must stop. Waiting, as for a schema registry, holds the partition back.
    /// </summary>
    ValueTask<DecodedWindow> DecodeAsync(ReadOnlyMemory<InputRecord> records, CancellationToken cancellation);

    /// <summary>
    /// The text fields of a record that decoded, by path. It is called for a sample of records when a window has
    /// rejections, possibly while the next window decodes.
    /// </summary>
    IReadOnlyList<KeyValuePair<string, string>> TextOf(InputRecord record);
}
