using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Serialization;

namespace WfStream.Host.Cluster.Wire;

/// <summary>Reads plain values as they lie in memory, which is little-endian wherever WfStream runs. It never reads past the end.</summary>
internal ref struct WireReader(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> rest = bytes;

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    /// <summary>Reads a count, and that many values.</summary>
    public ReadOnlySpan<T> ReadMany<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Take((long)Read<int>() * Unsafe.SizeOf<T>()));

    /// <summary>Gives back what was read, unless bytes are left over.</summary>
    public readonly T End<T>(T message) => rest.IsEmpty ? message : throw new SerializationException("a message is longer than its parts");

    private ReadOnlySpan<byte> Take(long length)
    {
        if (length < 0 || length > rest.Length)
        {
            throw new SerializationException("a message is shorter than its parts");
        }

        var taken = rest[..(int)length];
        rest = rest[(int)length..];
        return taken;
    }
}

/// <summary>
/// Writes what <see cref="WireReader"/> reads. With no buffer it only measures, so one method can size a message and
/// then fill it.
/// </summary>
internal sealed class WireWriter(byte[]? buffer = null)
{
    public int Length { get; private set; }

    public WireWriter Write<T>(T value)
        where T : unmanaged => Put(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public WireWriter WriteMany<T>(ReadOnlySpan<T> values)
        where T : unmanaged => Write(values.Length).Put(MemoryMarshal.AsBytes(values));

    private WireWriter Put(ReadOnlySpan<byte> bytes)
    {
        if (buffer is not null)
        {
            bytes.CopyTo(buffer.AsSpan(Length));
        }

        Length = checked(Length + bytes.Length);
        return this;
    }
}
