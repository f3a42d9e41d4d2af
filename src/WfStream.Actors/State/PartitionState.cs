using System.Buffers.Binary;
using WfStream.Actors.Errors;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;

namespace WfStream.Actors.State;

/// <summary>A partition's stored values as its lease found them, and the changes that wait to go out with the next window.</summary>
internal sealed class PartitionState
{
    private readonly Dictionary<string, StoredValue?> found = [];
    private readonly Dictionary<string, byte[]?> changes = [];
    private readonly TopicBoard? board;
    private readonly ChangeLog log;
    private long? learnedUntil;

    /// <summary>Throws, before anything is written, if a newer release made any of it.</summary>
    public PartitionState(PartitionLease lease, bool isKept)
    {
        (IsKept, board) = (isKept, lease.Board);
        Dictionary<string, byte[]> stored = [];
        foreach (var (key, value) in lease.State)
        {
            stored[key] = value ?? [];
            RequireKnownFormat(key.StartsWith(ChangeLog.Prefix, StringComparison.Ordinal) ? value : null);
        }

        log = new ChangeLog(stored);
        foreach (var (key, value) in stored)
        {
            found[key] = Open(value);
        }

        SharedFields = Open(lease.SharedFields?.Value);
        learnedUntil = found.GetValueOrDefault(StateKeys.Learned)?.Payload is { Length: sizeof(long) } offset
            ? BinaryPrimitives.ReadInt64LittleEndian(offset)
            : null;

        void RequireKnownFormat(byte[]? value) => Open(value);

        StoredValue? Open(byte[]? value) => (value is null ? null : StateEnvelope.Open(value)) switch
        {
            { Version: > StateEnvelope.Version } newer => throw new StageException(
                $"The stored state of {lease.Partition} has format {newer.Version}, and this release reads up to {StateEnvelope.Version}. "
                + "It was left untouched. Run the newer release, or give this one another state topic."),
            var known => known,
        };
    }

    /// <summary>Whether anyone will read changes back. If not, they need not be made.</summary>
    public bool IsKept { get; }

    public StoredValue? SharedFields { get; }

    /// <inheritdoc cref="ChangeLog.IsDamaged"/>
    public bool HasLostChanges => log.IsDamaged;

    /// <summary>
    /// About how many records before the lease's first the stored state has not learned, as when its last owner crashed
    /// within a joined window. It is known from the first call of <see cref="Advance"/>.
    /// </summary>
    public long UnlearnedRecords { get; private set; }

    private bool IsShared => board is { IsShared: true };

    /// <summary>Turns to the next window.</summary>
    /// <param name="firstOffset">That of its first record.</param>
    /// <param name="nextOffset">That after its last.</param>
    /// <param name="mayPostpone">Whether this lease's changes may ever wait.</param>
    public void Advance(long firstOffset, long nextOffset, bool mayPostpone)
    {
        if (learnedUntil is { } learned)
        {
            (UnlearnedRecords, learnedUntil) = (Math.Max(0, firstOffset - learned), null);
            Delete(StateKeys.Learned);
        }

        if (mayPostpone && IsShared)
        {
            Span<byte> offset = stackalloc byte[sizeof(long)];
            BinaryPrimitives.WriteInt64LittleEndian(offset, nextOffset);
            Put(StateKeys.Learned, offset);
        }
    }

    /// <summary>Hands over, once, the values whose keys start with the prefix. A corrupt value is null.</summary>
    public List<KeyValuePair<string, StoredValue?>> Take(string prefix)
    {
        var taken = found.Where(entry => entry.Key.StartsWith(prefix, StringComparison.Ordinal)).ToList();
        taken.ForEach(entry => found.Remove(entry.Key));
        return taken;
    }

    public void Put(string key, ReadOnlySpan<byte> payload, uint fingerprint = 0) => changes[key] = StateEnvelope.Seal(fingerprint, payload);

    public void Delete(string key)
    {
        // A value may come and go while its changes wait.
        if (log.Has(key) || !changes.Remove(key))
        {
            changes[key] = null;
        }
    }

    public IReadOnlyList<StateEntry> TakeChanges()
    {
        var taken = IsKept ? log.Store(changes, mayLog: IsShared) : [];
        changes.Clear();
        return taken;
    }

    /// <summary>
    /// What a window must store if the changes wait for a later one, and what to store if none comes. The operators'
    /// corrections, the fields and a new device do not wait, and then nothing does.
    /// </summary>
    /// <param name="urgent">The key of a change that is stored now in any case.</param>
    public (IReadOnlyList<StateEntry> Now, Func<IReadOnlyList<StateEntry>> Later) PostponeChanges(string? urgent)
    {
        if (IsKept && !changes.ContainsKey(StateKeys.Corrections) && log.CanOffer(changes))
        {
            var now = urgent is not null && changes.Remove(urgent, out byte[]? value)
                ? log.Store(new Dictionary<string, byte[]?> { [urgent] = value }, mayLog: true)
                : [];
            return (now, log.Offer(changes));
        }

        return (TakeChanges(), () => []);
    }
}
