using WfStream.Actors.Sources;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>
/// Records outlive several collections on their way through the pipeline. The collector stops every thread for a time that
/// grows with the number of live objects, so the values of a batch are moved into a few shared arrays.
/// </summary>
internal static class Slabs
{
    /// <summary>It stays off the large-object heap.</summary>
    private const int SlabBytes = 64 << 10;

    private const int LargestPacked = SlabBytes / 16;

    public static InputRecord[] Pack(ReadOnlySpan<InputRecord> records)
    {
        var packed = records.ToArray();
        long left = 0;
        foreach (ref readonly var record in records)
        {
            left += IsSmall(record) ? record.Value.Length : 0;
        }

        var room = Memory<byte>.Empty;
        foreach (ref var record in packed.AsSpan())
        {
            if (IsSmall(record))
            {
                int length = record.Value.Length;
                room = room.Length >= length ? room : GC.AllocateUninitializedArray<byte>((int)Math.Min(left, SlabBytes));
                record.Value.CopyTo(room);
                record = record with { Value = room[..length] };
                room = room[length..];
                left -= length;
            }
        }

        return packed;
    }

    private static bool IsSmall(in InputRecord record) => record.Value.Length is > 0 and <= LargestPacked;
}
