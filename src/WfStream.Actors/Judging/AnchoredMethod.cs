using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Sources;
using WfStream.Actors.State;
using WfStream.Solvers;
using WfStream.Solvers.Anchored;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.Judging;

/// <summary>
/// The default mode: one filter for the partition, which is restored, corrected, kept within its caps, and stored.
/// </summary>
internal sealed class AnchoredMethod : IMethod
{
    private const int SampleSize = 1000;

    private readonly JudgingOptions options;
    private readonly FieldChoice choice;
    private readonly string? grouping;
    private readonly BaselineStore store;
    private readonly AnchoredSharing sharing;
    private readonly CorrectionLog corrections;
    private readonly List<StreamEvent> news = [];
    private readonly AnchoredFilter filter;
    private long evicted;
    private long evictedWhenTold;

    private AnchoredMethod(
        JudgingOptions options, FieldChoice choice, PartitionState state, PartitionLease lease, AnchoredMethod? previous)
    {
        (this.options, this.choice, grouping) = (options, choice, options.Grouping ?? choice.Grouping);
        uint fingerprint = StoredFields.Fingerprint(choice.Names, grouping);
        (store, sharing) = (new BaselineStore(state, fingerprint), new AnchoredSharing(lease, fingerprint));
        corrections = previous?.corrections ?? new CorrectionLog(lease, state, news);
        previous?.store.DeleteAll();
        filter = previous is null
            ? store.Restore(choice.Names.Count, options.Anchored, isGrouped: grouping is not null, news)
            : TakeOver(previous);
        SeedFromKnownGood();
    }

    public Solver Solver => options.Anchored.Solver;

    /// <summary>
    /// The method for a choice of fields. It takes over what the one for the previous choice knew of each field.
    /// </summary>
    public static AnchoredMethod Open(
        JudgingOptions options, FieldChoice choice, PartitionState state, PartitionLease lease, IMethod? previous) =>
        new(options, choice, state, lease, previous as AnchoredMethod);

    public IJudgement Begin(JudgedRows rows)
    {
        var withdrawn = corrections.Apply(filter, choice.Names, isGrouped: rows.Groups is not null, news);
        var batch = new Batch(rows.Values, rows.Fields, rows.Groups, rows.Times)
        {
            Metrics = rows.Metrics,
            Trusted = rows.Trusted,
            Withheld = rows.Withheld,
            Surroundings = sharing.Around(rows),
        };
        return new AnchoredWindow(filter, rows, batch, choice.Names, options.Anchored, withdrawn, corrections);
    }

    public IEnumerable<StreamEvent> EndWindow()
    {
        sharing.Post(filter.Fleet);
        Evict();
        store.Save(filter);
        corrections.Save();
        StreamEvent[] told = [.. news];
        news.Clear();
        return told;
    }

    public double[] BaselineValues(string? group, int column)
    {
        Span<double> sample = stackalloc double[SampleSize];
        return [.. sample[..filter.SampleBaseline(column, sample, group)]];
    }

    private AnchoredFilter TakeOver(AnchoredMethod previous)
    {
        news.AddRange(previous.news);
        if (previous.grouping == grouping)
        {
            var columns = previous.choice.Names.Index().ToDictionary(name => name.Item, name => name.Index);
            return previous.filter.WithFields([.. choice.Names.Select(name => columns.GetValueOrDefault(name, -1))]);
        }

        if (!previous.choice.IsProvisional)
        {
            news.Add(new Degraded(DegradedCauses.StateForOtherFields,
                "The stream's series changed. Judging starts cold, and warms up again."));
        }

        return new AnchoredFilter(choice.Names.Count, options.Anchored);
    }

    /// <summary>Known-good records are the past of each group that has none.</summary>
    private void SeedFromKnownGood()
    {
        if (options.KnownGood?.Invoke(choice.Names) is not var (values, groups))
        {
            return;
        }

        int fields = choice.Names.Count;
        var rows = values.Chunk(fields).Index().Where(row => filter.Fleet.Find(groups?[row.Index] ?? "") is null).ToList();
        if (rows.Count > 0)
        {
            string[]? devices = groups is null ? null : [.. rows.Select(row => groups[row.Index])];
            filter.Seed(new Batch(rows.SelectMany(row => row.Item).ToArray(), fields, devices));
        }
    }

    /// <summary>The last group stays whatever its size: without one, nothing could be judged.</summary>
    private void Evict()
    {
        var fleet = filter.Fleet;
        List<string> gone = [];
        while (fleet.Count > options.MostGroups || (filter.Bytes > options.GroupBytes && fleet.Count > 1))
        {
            gone.Add(fleet.Stalest!.Name);
            fleet.Remove(gone[^1]);
        }

        if (gone.Count == 0)
        {
            return;
        }

        filter.Corrections.Forget(gone);
        evicted += gone.Count;

        // Said at the first eviction and at each doubling, so that a stream of ever new keys does not flood the events.
        if (evicted >= 2 * evictedWhenTold)
        {
            evictedWhenTold = evicted;
            news.Add(new Degraded(
                DegradedCauses.GroupsEvicted,
                $"The baselines of the least recently seen groups were dropped, {evicted} so far, to stay within "
                + $"{options.MostGroups} groups (--max-groups) and {options.GroupBytes >> 20} MiB (--group-memory). "
                + "A group that returns warms up again."));
        }
    }
}
