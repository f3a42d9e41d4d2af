using WfStream.Actors.Events;
using WfStream.Actors.Storage;
using WfStream.Solvers.Anchored;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Storage;

namespace WfStream.Actors.State;

/// <summary>
/// Keeps a partition's filter in its state, one key for each chunk, and upgrades the baselines of format 1.
/// </summary>
/// <param name="state">The partition's state.</param>
/// <param name="fingerprint">Of the fields and the grouping now in use.</param>
internal sealed class BaselineStore(PartitionState state, uint fingerprint)
{
    /// <summary>Followed by the chunk's name.</summary>
    private const string Prefix = "profile/";

    private const string Corrupt = "corrupt";
    private const string Foreign = "made for other fields or another grouping";

    private readonly HashSet<string> keys = [];

    /// <summary>
    /// The stored filter, or a new one. What cannot be used is deleted, and <paramref name="news"/> says so.
    /// </summary>
    public AnchoredFilter Restore(int fields, AnchoredOptions options, bool isGrouped, List<StreamEvent> news)
    {
        List<string> faults = [];
        var entries = state.Take(Prefix);
        keys.UnionWith(entries.Select(entry => entry.Key));
        var filter = entries.Count == 0
            ? Upgrade(fields, options, isGrouped, faults)
            : TryRead(entries, keyParts: 2, chunks => AnchoredFilter.Restore(fields, options, chunks), faults);
        if (filter is null)
        {
            DeleteAll();
        }
        else
        {
            NoteGap(filter.Fleet);
        }

        foreach (var (fault, count) in faults.CountBy(fault => fault))
        {
            string subject = count == 1 ? "A stored baseline was" : $"{count} stored baselines were";
            news.Add(new Degraded(
                fault == Corrupt ? DegradedCauses.StateCorrupt : DegradedCauses.StateForOtherFields,
                $"{subject} {fault}. Judging starts cold, and warms up again."));
        }

        return filter ?? new AnchoredFilter(fields, options);
    }

    public void Save(AnchoredFilter filter)
    {
        foreach (var (chunk, bytes) in state.IsKept ? filter.TakeChanges() : [])
        {
            if (bytes is not null)
            {
                keys.Add(Prefix + chunk);
                state.Put(Prefix + chunk, bytes, fingerprint);
            }
            else if (keys.Remove(Prefix + chunk))
            {
                state.Delete(Prefix + chunk);
            }
        }
    }

    public void DeleteAll()
    {
        foreach (string key in keys)
        {
            state.Delete(key);
        }

        keys.Clear();
    }

    /// <summary>A series has moved on during the records that were not learned, and that must not look like a leap.</summary>
    private void NoteGap(Fleet fleet)
    {
        // An offset or so is only a transaction's marker.
        double missed = (double)state.UnlearnedRecords / fleet.Count;
        foreach (var device in missed > 1 ? fleet.Latest : [])
        {
            device.Miss(missed);
        }
    }

    /// <summary>
    /// Format 1 has a baseline for each group. They are deleted with the window that first stores the filter.
    /// </summary>
    private AnchoredFilter? Upgrade(int fields, AnchoredOptions options, bool isGrouped, List<string> faults)
    {
        List<(string, FirstLayout)> baselines = [];
        var entries = state.Take(StateKeys.Baselines);
        entries.ForEach(entry => state.Delete(entry.Key));
        var groups = entries.GroupBy(entry => entry.Key.Split('/')[1]);
        foreach (var group in groups.OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            var baseline = TryRead(group, keyParts: 3, chunks => FirstLayout.Read(chunks, fields, options), faults);
            if (baseline is not null)
            {
                baselines.Add((Uri.UnescapeDataString(group.Key), baseline));
            }
        }

        if (baselines.Count == 0)
        {
            return null;
        }

        var filter = new AnchoredFilter(fields, options);
        filter.Upgrade(baselines, isGrouped);
        return filter;
    }

    /// <summary>Reads some entries as chunks. The last of a key's parts, between slashes, is the chunk's name.</summary>
    private T? TryRead<T>(
        IEnumerable<KeyValuePair<string, StoredValue?>> entries,
        int keyParts,
        Func<Dictionary<string, byte[]>, T> read,
        List<string> faults)
        where T : class
    {
        if (entries.Any(entry => entry.Value is { } value && value.Fingerprint != fingerprint))
        {
            faults.Add(Foreign);
            return null;
        }

        try
        {
            return read(entries.ToDictionary(
                entry => entry.Key.Split('/', keyParts)[^1],
                entry => entry.Value?.Payload ?? throw new InvalidDataException()));
        }
        catch (InvalidDataException)
        {
            faults.Add(Corrupt);
            return null;
        }
    }
}
