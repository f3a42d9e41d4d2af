using System.Buffers.Binary;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Solvers.Anchored.Storage;

/// <summary>
/// Stores a value of any length as chunks KEY, KEY/1, KEY/2 and so on. The first starts with their number.
/// </summary>
internal sealed class Chunks
{
    private readonly Dictionary<string, int> counts = [];

    /// <summary>Adds the changes that store a value, or that delete it if it is null.</summary>
    public void Put(string key, byte[]? value, List<(string Key, byte[]? Bytes)> changes)
    {
        var count = value is null ? 0 : 1 + (value.Length / Stored.MostChunkBytes);
        for (var part = 0; part < count; part++)
        {
            var start = part * Stored.MostChunkBytes;
            var piece = value.AsSpan(start, Math.Min(Stored.MostChunkBytes, value!.Length - start));
            var bytes = new byte[piece.Length + (part == 0 ? sizeof(int) : 0)];
            piece.CopyTo(bytes.AsSpan(^piece.Length));
            if (part == 0)
            {
                BinaryPrimitives.WriteInt32LittleEndian(bytes, count);
            }

            changes.Add((KeyOf(key, part), bytes));
        }

        counts.Remove(key, out var earlier);
        for (var part = count; part < earlier; part++)
        {
            changes.Add((KeyOf(key, part), null));
        }

        if (count > 0)
        {
            counts[key] = count;
        }
    }

    public byte[] Get(string key, IReadOnlyDictionary<string, byte[]> stored)
    {
        Stored.Require(stored.TryGetValue(key, out var head) && head.Length >= sizeof(int), "a chunk is missing");
        var count = counts[key] = BinaryPrimitives.ReadInt32LittleEndian(head);
        if (count <= 1)
        {
            return head[sizeof(int)..];
        }

        List<byte> value = [.. head.AsSpan(sizeof(int))];
        for (var part = 1; part < count; part++)
        {
            Stored.Require(stored.TryGetValue(KeyOf(key, part), out var piece), "a chunk is missing");
            value.AddRange(piece);
        }

        return [.. value];
    }

    private static string KeyOf(string key, int part) => part == 0 ? key : $"{key}/{part}";
}
