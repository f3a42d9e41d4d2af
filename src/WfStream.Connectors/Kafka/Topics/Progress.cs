using System.Buffers.Binary;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;

namespace WfStream.Connectors.Kafka.Topics;

/// <summary>How far a partition has been published. It is kept with the state, which outlasts the group's offsets.</summary>
/// <param name="NextOffset">The offset to go on from. It is never ahead of the one that the group has committed.</param>
/// <param name="Rewinds">How often the partition has been read again from an earlier offset.</param>
/// <param name="LastOffset">The offset of the last record that was published, or -1 if that is not known.</param>
/// <param name="LastChecksum">That record's checksum, which tells the input from another topic of the same name.</param>
internal sealed record Progress(long NextOffset, int Rewinds = 0, long LastOffset = -1, uint LastChecksum = 0)
{
    /// <summary>Its key in a partition's state. The pipeline never sees it.</summary>
    public const string Key = "progress";

    /// <summary>The first release passes over a key that it does not know, but not over a later format.</summary>
    private const ushort Format = 1;

    private const int Size = 28;

    /// <summary>A checksum of the brokers' id for the control topic that its owner read, or 0 if they gave none.</summary>
    public uint ControlChecksum { get; init; }

    /// <summary>Null if the value is corrupt.</summary>
    public static Progress? Read(byte[] value) => StateEnvelope.Open(value) is { Payload: { Length: >= Size } payload }
        ? new Progress(
            BinaryPrimitives.ReadInt64LittleEndian(payload),
            BinaryPrimitives.ReadInt32LittleEndian(payload.AsSpan(8)),
            BinaryPrimitives.ReadInt64LittleEndian(payload.AsSpan(12)),
            BinaryPrimitives.ReadUInt32LittleEndian(payload.AsSpan(20)))
        {
            ControlChecksum = BinaryPrimitives.ReadUInt32LittleEndian(payload.AsSpan(24)),
        }
        : null;

    public static uint ChecksumOf(in InputRecord record)
    {
        Span<byte> parts = stackalloc byte[16];
        BinaryPrimitives.WriteInt64LittleEndian(parts, record.Timestamp);
        BinaryPrimitives.WriteUInt32LittleEndian(parts[8..], StateEnvelope.Checksum(record.Key));
        BinaryPrimitives.WriteUInt32LittleEndian(parts[12..], StateEnvelope.Checksum(record.Value.Span));
        return StateEnvelope.Checksum(parts);
    }

    public Progress After(in InputRecord record) =>
        this with { NextOffset = record.Offset + 1, LastOffset = record.Offset, LastChecksum = ChecksumOf(record) };

    public byte[] Write()
    {
        Span<byte> payload = stackalloc byte[Size];
        BinaryPrimitives.WriteInt64LittleEndian(payload, NextOffset);
        BinaryPrimitives.WriteInt32LittleEndian(payload[8..], Rewinds);
        BinaryPrimitives.WriteInt64LittleEndian(payload[12..], LastOffset);
        BinaryPrimitives.WriteUInt32LittleEndian(payload[20..], LastChecksum);
        BinaryPrimitives.WriteUInt32LittleEndian(payload[24..], ControlChecksum);
        return StateEnvelope.Seal(0, payload, Format);
    }
}
