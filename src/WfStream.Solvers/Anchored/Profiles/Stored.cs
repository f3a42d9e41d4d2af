using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>What all readers and writers of stored state share.</summary>
internal static class Stored
{
    /// <summary>The most that a chunk of state holds, so that it fits a Kafka message.</summary>
    public const int MostChunkBytes = 400_000;

    [ThreadStatic]
    private static BinaryWriter? idleWriter;

    public static void Require([DoesNotReturnIf(false)] bool isSound, string otherwise)
    {
        if (!isSound)
        {
            throw new InvalidDataException($"The stored baseline cannot be used: {otherwise}.");
        }
    }

    /// <summary>Reads how many items follow. Each takes a byte or more, so a damaged count allocates little.</summary>
    public static int ReadCount(this BinaryReader reader)
    {
        var count = reader.Read7BitEncodedInt();
        Require(count >= 0 && count <= reader.BaseStream.Length - reader.BaseStream.Position, "a list is cut short");
        return count;
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.ReadCount()];
        for (var index = 0; index < items.Length; index++)
        {
            items[index] = read();
        }

        return items;
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    /// <summary>Writes what writing each would, in far fewer calls.</summary>
    public static void WriteAll(this BinaryWriter writer, ReadOnlySpan<double> numbers)
    {
        if (BitConverter.IsLittleEndian)
        {
            writer.Write(MemoryMarshal.AsBytes(numbers));
            return;
        }

        foreach (var number in numbers)
        {
            writer.Write(number);
        }
    }

    public static byte[] ToBytes(Action<BinaryWriter> write)
    {
        // It is taken while in use, since one value may be written within another.
        var writer = idleWriter ?? new BinaryWriter(new MemoryStream());
        var stream = (MemoryStream)writer.BaseStream;
        idleWriter = null;
        stream.SetLength(0);
        write(writer);
        idleWriter = stream.Capacity <= MostChunkBytes ? writer : null;
        return stream.ToArray();
    }

    /// <summary>Reads all of a value, and names it if it is damaged.</summary>
    public static T Parse<T>(byte[] bytes, string what, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            var value = read(reader);
            Require(reader.BaseStream.Position == bytes.Length, $"{what} is too long");
            return value;
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new InvalidDataException($"The stored baseline cannot be used: {what} is cut short.", error);
        }
    }
}
