using System.Buffers.Binary;
using System.Numerics;

namespace WfStream.Actors.Storage;

/// <summary>
/// The frame around every stored value, little-endian: "WFST", a 16-bit format version, a 32-bit fingerprint of the
/// fields that it was made for, the payload, and a CRC-32C of all that. Later versions must keep the frame, so that
/// this one can tell them from corruption.
/// </summary>
internal static class StateEnvelope
{
    public const ushort Version = 2;

    private const int VersionAt = 4;
    private const int FingerprintAt = 6;
    private const int PayloadAt = 10;
    private const int ChecksumSize = sizeof(uint);

    private static ReadOnlySpan<byte> Magic => "WFST"u8;

    public static byte[] Seal(uint fingerprint, ReadOnlySpan<byte> payload, ushort version = Version)
    {
        byte[] value = GC.AllocateUninitializedArray<byte>(PayloadAt + payload.Length + ChecksumSize);
        Magic.CopyTo(value);
        BinaryPrimitives.WriteUInt16LittleEndian(value.AsSpan(VersionAt), version);
        BinaryPrimitives.WriteUInt32LittleEndian(value.AsSpan(FingerprintAt), fingerprint);
        payload.CopyTo(value.AsSpan(PayloadAt));
        BinaryPrimitives.WriteUInt32LittleEndian(value.AsSpan(^ChecksumSize), Checksum(value.AsSpan(..^ChecksumSize)));
        return value;
    }

    /// <summary>The contents, or null if the value is corrupt.</summary>
    public static StoredValue? Open(byte[] value) =>
        value.Length >= PayloadAt + ChecksumSize
        && value.AsSpan().StartsWith(Magic)
        && BinaryPrimitives.ReadUInt32LittleEndian(value.AsSpan(^ChecksumSize)) == Checksum(value.AsSpan(..^ChecksumSize))
            ? new StoredValue(
                BinaryPrimitives.ReadUInt16LittleEndian(value.AsSpan(VersionAt)),
                BinaryPrimitives.ReadUInt32LittleEndian(value.AsSpan(FingerprintAt)),
                value[PayloadAt..^ChecksumSize])
            : null;

    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte last in bytes)
        {
            crc = BitOperations.Crc32C(crc, last);
        }

        return ~crc;
    }
}

internal sealed record StoredValue(ushort Version, uint Fingerprint, byte[] Payload);
