using WfStream.Actors.Events;
using WfStream.Actors.Sources;
using WfStream.Actors.Windows;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.Publishing;

/// <summary>
/// The stored form of a joined window that has had no event yet. It is written with every commit, so it has only the
/// counts, and what the event's schema requires.
/// </summary>
internal static class JoinedWindowForm
{
    [Flags]
    private enum Traits : byte
    {
        None = 0,
        WarmingUp = 1,
        RegimeChange = 2,
        Shadow = 4,
    }

    public static byte[] Write(JoinedWindow window) => Stored.ToBytes(writer =>
    {
        var sum = window.Summary;
        ReadOnlySpan<long> numbers =
        [
            window.ClosedAt.ToUnixTimeSeconds(), window.Rewinds, sum.FirstOffset, sum.LastOffset - sum.FirstOffset,
            sum.Parts ?? 1, sum.Kept, sum.Rejected, sum.Blanked ?? 0, sum.Unjudged, sum.Bytes, sum.Steps,
            (long)Math.Round(sum.DecodeMs), (long)Math.Round(sum.SolveMs),
        ];
        foreach (long number in numbers)
        {
            writer.Write7BitEncodedInt64(number);
        }

        writer.Write((byte)((sum.WarmingUp ? Traits.WarmingUp : Traits.None)
            | (sum.RegimeChange ? Traits.RegimeChange : Traits.None)
            | (sum.Shadow ? Traits.Shadow : Traits.None)));
        WriteCounts(writer, sum.Reasons);
        WriteCounts(writer, sum.Checks);
        WriteCounts(writer, sum.FailedChecks);
    });

    /// <summary>It passes over bytes that a later release may add, and is null if the bytes make no sense.</summary>
    public static JoinedWindow? Read(byte[] bytes, PartitionId partition)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            return Read(reader, partition);
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    private static JoinedWindow Read(BinaryReader reader, PartitionId partition)
    {
        long Long() => reader.Read7BitEncodedInt64();
        int Int() => reader.Read7BitEncodedInt();

        var (closedAt, rewinds, first, span) = (DateTimeOffset.FromUnixTimeSeconds(Long()), Int(), Long(), Long());
        var (parts, kept, rejected, blanked, unjudged) = (Int(), Int(), Int(), Int(), Int());
        var (bytes, steps, decodeMs, solveMs, traits) = (Long(), Int(), Long(), Long(), (Traits)reader.ReadByte());
        var summary = new WindowCleaned
        {
            Window = Window.IdOf(partition, first, rewinds),
            Partition = partition.Number,
            FirstOffset = first,
            LastOffset = first + span,
            ClosedBy = WindowClose.Age,
            Parts = parts > 1 ? parts : null,
            Records = kept + rejected,
            Kept = kept,
            Rejected = rejected,
            Blanked = blanked > 0 ? blanked : null,
            Unjudged = unjudged,
            Bytes = bytes,
            Steps = steps,
            DecodeMs = decodeMs,
            SolveMs = solveMs,
            WarmingUp = traits.HasFlag(Traits.WarmingUp),
            RegimeChange = traits.HasFlag(Traits.RegimeChange),
            Shadow = traits.HasFlag(Traits.Shadow),
            Reasons = ReadCounts(reader) ?? [],
            Checks = ReadCounts(reader),
            FailedChecks = ReadCounts(reader),
        };
        return new JoinedWindow(summary, closedAt, rewinds);
    }

    private static void WriteCounts(BinaryWriter writer, IReadOnlyDictionary<string, int>? counts) =>
        writer.WriteList(counts?.ToList() ?? [], count =>
        {
            writer.Write(count.Key);
            writer.Write7BitEncodedInt(count.Value);
        });

    private static Dictionary<string, int>? ReadCounts(BinaryReader reader) =>
        reader.ReadList(() => (reader.ReadString(), reader.Read7BitEncodedInt())) is [_, ..] counts
            ? counts.ToDictionary()
            : null;
}
