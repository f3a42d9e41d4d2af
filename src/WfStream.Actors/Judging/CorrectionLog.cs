using WfStream.Actors.Events;
using WfStream.Actors.Sources;
using WfStream.Actors.State;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;
using WfStream.Solvers.Anchored;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.Judging;

/// <summary>
/// Applies each of the operators' corrections to a partition once. It stores the ids of those that it has applied, and
/// the latest regime changes, by which it finds one that an operator calls a fault.
/// </summary>
internal sealed class CorrectionLog
{
    private const int MostChanges = 256;

    private readonly PartitionLease lease;
    private readonly PartitionState state;
    private readonly HashSet<string> applied = [];
    private readonly List<Change> changes = [];
    private IReadOnlyList<Correction>? seen;
    private bool isDirty;

    public CorrectionLog(PartitionLease lease, PartitionState state, List<StreamEvent> news)
    {
        (this.lease, this.state) = (lease, state);
        if (state.Take(StateKeys.Corrections) is [var (_, stored), ..] && !TryRead(stored))
        {
            news.Add(new Degraded(DegradedCauses.StateCorrupt,
                "The stored list of corrections was corrupt. Those made so far are taken as applied."));
            applied.UnionWith(lease.Corrections().Select(correction => correction.Id));
            isDirty = true;
        }
    }

    /// <summary>Applies those that are new, and returns the acceptances that they withdraw.</summary>
    public List<Acceptance> Apply(
        AnchoredFilter filter, IReadOnlyList<string> fields, bool isGrouped, List<StreamEvent> news)
    {
        var all = lease.Corrections();
        List<Acceptance> withdrawn = [];
        foreach (var correction in ReferenceEquals(all, seen) ? [] : all.Where(correction => applied.Add(correction.Id)))
        {
            isDirty = true;
            switch (correction)
            {
                case Correction.Reset { Group: { } group } when isGrouped:
                    filter.Corrections.Forget([group]);
                    break;
                case Correction.Reset { Group: null }:
                    filter.Corrections.ForgetAll();
                    break;
                case Correction.Withdraw withdraw when filter.Position > 0:
                    withdrawn.AddRange(withdraw.Acceptances);
                    Withdraw(filter, withdraw, [.. fields]);
                    break;
                case Correction.Reject reject when reject.Partition == lease.Partition.Number && filter.Position > 0:
                    news.AddRange(Refuse(filter, reject) ? [] : [NotApplied(reject)]);
                    break;
            }
        }

        seen = all;
        return withdrawn;
    }

    /// <summary>
    /// Remembers which window made a regime change. To refuse one of a whole fleet's is to refuse them all.
    /// </summary>
    public void NoteChange(string? group, long offset, long position, bool isFleetWide)
    {
        changes.Add(new Change(isFleetWide ? null : group, offset, position));
        changes.RemoveRange(0, Math.Max(0, changes.Count - MostChanges));
        isDirty = true;
    }

    public void Save()
    {
        if (isDirty && state.IsKept)
        {
            state.Put(StateKeys.Corrections, Stored.ToBytes(Write));
        }

        isDirty = false;
    }

    private static void Withdraw(AnchoredFilter filter, Correction.Withdraw withdraw, List<string> fields)
    {
        foreach (var (_, field, low, high, group) in withdraw.Acceptances.Where(each => fields.Contains(each.Field)))
        {
            filter.Corrections.Withdraw(group, fields.IndexOf(field), low ?? double.MinValue, high ?? double.MaxValue);
        }
    }

    private static Degraded NotApplied(Correction.Reject reject) => new(
        DegradedCauses.CorrectionNotApplied,
        $"The regime change at offset {reject.Offset} was declared a fault, but no baseline from before it is kept: "
        + "the stream has changed again, or only slid. Its records still pass. "
        + "`wfstream reset` learns the stream anew once it is sound.");

    private bool Refuse(AnchoredFilter filter, Correction.Reject reject) =>
        changes.FindLast(change => change.Offset == reject.Offset) is { } found
            && filter.Corrections.Refuse(found.Group, found.Position);

    private void Write(BinaryWriter writer)
    {
        writer.WriteList([.. applied.Order(StringComparer.Ordinal)], (string id) => writer.Write(id));
        writer.WriteList(changes, change =>
        {
            writer.Write(change.Group is not null);
            writer.Write(change.Group ?? "");
            writer.Write(change.Offset);
            writer.Write(change.Position);
        });
    }

    private bool TryRead(StoredValue? stored)
    {
        try
        {
            return stored is not null && Stored.Parse(stored.Payload, "the list of corrections", reader =>
            {
                applied.UnionWith(reader.ReadList(reader.ReadString));
                changes.AddRange(reader.ReadList(() =>
                {
                    var (hasGroup, group) = (reader.ReadBoolean(), reader.ReadString());
                    return new Change(hasGroup ? group : null, reader.ReadInt64(), reader.ReadInt64());
                }));
                return true;
            });
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private sealed record Change(string? Group, long Offset, long Position);
}
