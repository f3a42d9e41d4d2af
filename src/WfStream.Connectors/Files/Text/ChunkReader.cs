using WfStream.Actors.Errors;

namespace WfStream.Connectors.Files.Text;

/// <summary>
/// Reads a stream into chunks that records then slice, so a record costs no copy. A chunk is never reused, since
/// its records may still be in the pipeline, and is small enough to stay off the large-object heap.
/// </summary>
internal sealed class ChunkReader(Stream stream, string name)
{
    private const int ChunkBytes = 64 * 1024;
    private const int LargestRecord = 512 << 20;

    private byte[] chunk = [];
    private int start;
    private int end;

    /// <summary>What has been read and not yet taken.</summary>
    public ReadOnlySpan<byte> Pending => chunk.AsSpan(start, end - start);

    public bool IsAtEnd { get; private set; }

    public ReadOnlyMemory<byte> Take(int count)
    {
        start += count;
        return chunk.AsMemory(start - count, count);
    }

    public void ReadMore()
    {
        var pending = end - start;
        if (pending >= LargestRecord)
        {
            throw new StageException($"{name} has a record of more than {LargestRecord >> 20} MiB, which is too large even to copy to the rejected records. Check --format.");
        }

        if (end == chunk.Length)
        {
            var next = GC.AllocateUninitializedArray<byte>(Math.Max(ChunkBytes, 2 * pending));
            Pending.CopyTo(next);
            (chunk, start, end) = (next, 0, pending);
        }

        // A long record is searched again after each read, so its reads double, to keep the total linear.
        var read = stream.ReadAtLeast(chunk.AsSpan(end), pending < ChunkBytes ? 1 : chunk.Length - end, throwOnEndOfStream: false);
        end += read;
        IsAtEnd = read == 0;
    }
}
