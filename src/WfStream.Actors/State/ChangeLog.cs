using System.Globalization;
using WfStream.Actors.Storage;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.State;

/// <summary>
/// Makes small windows cheap to store. Each changes a few bytes of many values, so its changes go into one entry of a log,
/// compressed against the entries before. Now and then a checkpoint writes the values under their own keys, and begins a
/// new round of the log. The values and the log together are always the whole state.
/// </summary>
internal sealed class ChangeLog
{
    /// <summary>Followed by the entry's number in its round. The round's number stands in the frame, as its fingerprint.</summary>
    public const string Prefix = "log/";

    /// <summary>Larger changes than this are no small window's.</summary>
    private const int MostEntryBytes = 12 << 10;

    /// <summary>The changes of joined windows come seldom, so more of them are worth compressing.</summary>
    private const int MostJoinedBytes = 48 << 10;

    private const int HistoryBytes = 16 << 10;
    private const int MostEntries = 64;
    private const int MostHeldBytes = 128 << 10;

    /// <summary>The keys that the topic has a value for.</summary>
    private readonly HashSet<string> written;

    /// <summary>The values that only the log has. Null deletes one.</summary>
    private readonly Dictionary<string, byte[]?> held = [];
    private byte[] history = [];
    private uint round;
    private int entries;
    private bool isCheckpointDue;

    /// <summary>Whether the topic may have an entry from <see cref="Offer"/>, after those that are counted.</summary>
    private bool hasOffered;

    /// <summary>Takes the log out of a partition's stored values, and brings the others up to date.</summary>
    public ChangeLog(Dictionary<string, byte[]> stored)
    {
        var log = stored.Where(entry => entry.Key.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(entry => entry.Key, entry => StateEnvelope.Open(entry.Value));
        foreach (string key in log.Keys)
        {
            stored.Remove(key);
        }

        written = [.. stored.Keys];
        Replay(log);
        foreach (var (key, value) in held)
        {
            if (value is null)
            {
                stored.Remove(key);
            }
            else
            {
                stored[key] = value;
            }
        }
    }

    /// <summary>Whether an entry could not be read, so that its changes and those after it are lost.</summary>
    public bool IsDamaged { get; private set; }

    private bool HasRoom => entries < MostEntries && !isCheckpointDue && SizeOf(held) < MostHeldBytes;

    /// <summary>Whether the stored state has a value for a key.</summary>
    public bool Has(string key) => held.TryGetValue(key, out byte[]? value) ? value is not null : written.Contains(key);

    /// <summary>Whether changes can all go into one entry, so that <see cref="Offer"/> takes them.</summary>
    public bool CanOffer(IReadOnlyDictionary<string, byte[]?> changes) =>
        HasRoom && SizeOf(changes) <= MostJoinedBytes && !changes.Keys.Any(NeedsOwnKey);

    /// <summary>
    /// The entry that would store some changes, for a sink to write if no later window does. The log does not count on
    /// it: the next entry takes its place, and must hold those changes again. Any thread may ask for the entry.
    /// </summary>
    public Func<IReadOnlyList<StateEntry>> Offer(IReadOnlyDictionary<string, byte[]?> changes)
    {
        var (offered, number, ofRound, before) = (changes.ToList(), entries, round, history);
        hasOffered = true;
        return () => [Seal(number, ofRound, before, Serialise(offered))];
    }

    /// <summary>What to store for one window's changes.</summary>
    /// <param name="changes">The changes.</param>
    /// <param name="mayLog">Whether they may go into the log, if they are small.</param>
    public List<StateEntry> Store(IReadOnlyDictionary<string, byte[]?> changes, bool mayLog)
    {
        if (!(mayLog && HasRoom && SizeOf(changes) <= (hasOffered ? MostJoinedBytes : MostEntryBytes)))
        {
            return Checkpoint(changes);
        }

        var byPlace = changes.ToLookup(change => NeedsOwnKey(change.Key));
        List<StateEntry> stored = [.. byPlace[true].Select(change => Write(change.Key, change.Value))];
        return byPlace[false].Any() ? [.. stored, Append([.. byPlace[false]])] : stored;
    }

    private static string KeyOf(int entry) => Prefix + entry.ToString(CultureInfo.InvariantCulture);

    private static long SizeOf(IReadOnlyDictionary<string, byte[]?> values) =>
        values.Sum(each => (long)each.Key.Length + (each.Value?.Length ?? 0));

    private static byte[] Serialise(List<KeyValuePair<string, byte[]?>> changes) =>
        Stored.ToBytes(writer => writer.WriteList(changes, change =>
        {
            writer.Write(change.Key);
            writer.Write7BitEncodedInt(change.Value?.Length ?? 0);
            writer.Write(change.Value ?? []);
        }));

    private static StateEntry Seal(int entry, uint round, byte[] history, byte[] plain) =>
        new(KeyOf(entry), StateEnvelope.Seal(round, Continuation.Compress(history, plain)));

    /// <summary>Other partitions read the choice of fields, and <c>reset</c> finds the names of series in their keys.</summary>
    private bool NeedsOwnKey(string key) => key == StateKeys.Fields
        || (key.StartsWith(StateKeys.Devices, StringComparison.Ordinal) && !written.Contains(key) && !held.ContainsKey(key));

    private StateEntry Write(string key, byte[]? value)
    {
        _ = value is null ? written.Remove(key) : written.Add(key);
        return new StateEntry(key, value);
    }

    /// <summary>The log ends first, so that it is never applied over later values if a write is cut short.</summary>
    private List<StateEntry> Checkpoint(IReadOnlyDictionary<string, byte[]?> changes)
    {
        List<StateEntry> stored = entries > 0 || isCheckpointDue || hasOffered ? [new StateEntry(KeyOf(0), null)] : [];
        round += (uint)stored.Count;
        foreach (var (key, value) in held.Where(each => !changes.ContainsKey(each.Key)).Concat(changes))
        {
            bool wasOnlyLogged = held.ContainsKey(key) && !written.Contains(key);
            if (value is not null || !wasOnlyLogged)
            {
                stored.Add(Write(key, value));
            }
        }

        held.Clear();
        (history, entries, isCheckpointDue, hasOffered) = ([], 0, false, false);
        return stored;
    }

    private StateEntry Append(List<KeyValuePair<string, byte[]?>> changes)
    {
        byte[] plain = Serialise(changes);
        var entry = Seal(entries, round, history, plain);
        Note(changes, plain);
        hasOffered = false;
        return entry;
    }

    private void Note(IEnumerable<KeyValuePair<string, byte[]?>> changes, byte[] plain)
    {
        foreach (var (key, value) in changes)
        {
            held[key] = value;
        }

        int kept = Math.Clamp(HistoryBytes - plain.Length, 0, history.Length);
        history = [.. history.AsSpan(^kept), .. plain];
        entries++;
    }

    /// <summary>The entries of earlier rounds stay until they are overwritten, and count for nothing.</summary>
    private void Replay(Dictionary<string, StoredValue?> log)
    {
        uint unused = log.Values.Select(entry => entry?.Fingerprint + 1 ?? 0).DefaultIfEmpty().Max();
        round = log.GetValueOrDefault(KeyOf(0))?.Fingerprint ?? unused;
        try
        {
            while (log.TryGetValue(KeyOf(entries), out var entry) && (entry ?? throw new InvalidDataException()).Fingerprint == round)
            {
                byte[] plain = Continuation.Expand(history, entry.Payload);
                Note(Stored.Parse(plain, "the log", reader => reader.ReadList(() => ReadChange(reader))), plain);
            }
        }
        catch (InvalidDataException)
        {
            (IsDamaged, isCheckpointDue, round) = (true, true, unused);
        }
    }

    private static KeyValuePair<string, byte[]?> ReadChange(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadBytes(reader.ReadCount()) is [_, ..] value ? value : null);
}
