using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.Sharing;

/// <summary>A fault as the whole topic knows it. Each partition's incident is a part of one.</summary>
/// <param name="Id">What operators call it.</param>
/// <param name="Since">When its first part opened.</param>
internal sealed record SharedFault(string Id, DateTimeOffset Since)
{
    /// <summary>Of two that turn out to be the same, the elder stays.</summary>
    public static SharedFault? Eldest(IEnumerable<SharedFault> faults) =>
        faults.OrderBy(fault => fault.Since).ThenBy(fault => fault.Id, StringComparer.Ordinal).FirstOrDefault();

    public static SharedFault Read(BinaryReader reader) =>
        new(reader.ReadString(), new DateTimeOffset(reader.ReadInt64(), TimeSpan.Zero));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Id);
        writer.Write(Since.UtcTicks);
    }
}

/// <summary>What is going wrong in a partition. A signature is a hash of what related rejections have in common.</summary>
/// <param name="At">When its latest window closed.</param>
/// <param name="Records">How many records it has had lately.</param>
/// <param name="Rejections">How many of those were rejected, by signature.</param>
/// <param name="Open">The faults of its open incidents, by signature.</param>
internal sealed record FaultDigest(
    DateTimeOffset At,
    int Records,
    IReadOnlyDictionary<ulong, int> Rejections,
    IReadOnlyDictionary<ulong, SharedFault> Open) : Digest(At)
{
    public const string Kind = "faults";

    public static FaultDigest Read(BinaryReader reader, DateTimeOffset at) => new(
        at,
        reader.Read7BitEncodedInt(),
        reader.ReadList(() => (reader.ReadUInt64(), reader.Read7BitEncodedInt())).ToDictionary(),
        reader.ReadList(() => (reader.ReadUInt64(), SharedFault.Read(reader))).ToDictionary());

    /// <summary>The counts of an open fault are not among them, since they are needed only to open one.</summary>
    private IEnumerable<KeyValuePair<ulong, int>> Strays => Rejections.Where(each => !Open.ContainsKey(each.Key));

    /// <summary>Whether it tells of the same strays and faults as another.</summary>
    public bool Repeats(FaultDigest other) =>
        Strays.ToHashSet().SetEquals(other.Strays) && Open.ToHashSet().SetEquals(other.Open);

    public override void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(Records);
        writer.WriteList(Rejections, each =>
        {
            writer.Write(each.Key);
            writer.Write7BitEncodedInt(each.Value);
        });
        writer.WriteList(Open, each =>
        {
            writer.Write(each.Key);
            each.Value.Write(writer);
        });
    }
}
