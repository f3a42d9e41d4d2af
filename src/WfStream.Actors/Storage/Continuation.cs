using System.IO.Compression;

namespace WfStream.Actors.Storage;

/// <summary>
/// Deflate (RFC 1951) with a preset dictionary: bytes are compressed as the continuation of some that both sides have,
/// so that whatever repeats those costs next to nothing.
/// </summary>
internal static class Continuation
{
    /// <param name="history">What came before, at most 32 KiB.</param>
    /// <param name="next">What to compress.</param>
    public static byte[] Compress(ReadOnlySpan<byte> history, ReadOnlySpan<byte> next)
    {
        var packed = new MemoryStream();
        int start;
        using (var deflate = new DeflateStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            // A flush ends a block on a byte's boundary, and later blocks may still refer to it.
            deflate.Write(history);
            deflate.Flush();
            start = (int)packed.Length;
            deflate.Write(next);
        }

        return packed.GetBuffer()[start..(int)packed.Length];
    }

    /// <exception cref="InvalidDataException">The bytes are damaged.</exception>
    public static byte[] Expand(ReadOnlySpan<byte> history, ReadOnlySpan<byte> packed)
    {
        // The history goes first as a stored block, whose header is its length and that length's complement.
        var (low, high) = ((byte)history.Length, (byte)(history.Length >> 8));
        byte[] whole = [0, low, high, (byte)~low, (byte)~high, .. history, .. packed];
        using var deflate = new DeflateStream(new MemoryStream(whole), CompressionMode.Decompress);
        var plain = new MemoryStream();
        deflate.CopyTo(plain);
        return plain.GetBuffer()[history.Length..(int)plain.Length];
    }
}
