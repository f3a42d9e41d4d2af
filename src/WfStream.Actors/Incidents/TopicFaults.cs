using WfStream.Actors.Events;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sources;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Incidents;

/// <summary>
/// One partition's view of what is going wrong in its whole topic. It says which strays count together with those of
/// other partitions, and which fault each incident is a part of.
/// </summary>
internal sealed class TopicFaults(PartitionId partition, TopicBoard board)
{
    /// <summary>Rejections count together for this long.</summary>
    private static readonly TimeSpan Lately = 2 * RecentRejections.Period;

    private readonly RecentRejections own = new();
    private Dictionary<ulong, int> ownCounts = [];
    private List<FaultDigest>? others;
    private DateTimeOffset now;

    public bool IsShared => board.IsShared;

    private List<FaultDigest> Others => others ??= [.. board.FaultsBeside(partition.Number, now)];

    /// <summary>Turns to the next window, given its rejections.</summary>
    public void Begin(Window window, List<Rejection> rejections)
    {
        (now, others) = (window.ClosedAt, null);
        own.Add(now, window.Records.Length, rejections);
        ownCounts = own.BySignature();
        long bytes = board.InputBytes.GetValueOrDefault(partition.Number);
        foreach (ref readonly var record in window.Records.Span)
        {
            bytes += record.Size;
        }

        board.InputBytes[partition.Number] = bytes;
    }

    /// <summary>Whether a stray is recent enough to be part of what the other partitions tell of now.</summary>
    public bool IsRecent(Rejection stray) => now - stray.Seen.Time <= Lately;

    /// <summary>The pattern that a stray shares with enough rejections of other partitions, if there is one.</summary>
    public Pattern? PatternOf(Rejection stray)
    {
        if (Signature.PatternOf(stray) is not { } pattern)
        {
            return null;
        }

        int count = CountOf(pattern);
        if (!pattern.IsWide)
        {
            return count >= PatternSearch.LeastRepeats || OpenAs(Signature.Of(pattern)).Any() ? pattern : null;
        }

        var value = Signature.ValueOf(pattern, stray);
        bool isRepeated = count >= PatternSearch.LeastRepeats
            && CountOf(value) >= Math.Max(PatternSearch.LeastRepeats, PatternSearch.MostOfThem * count);
        if (isRepeated || OpenAs(Signature.Of(value)).Any())
        {
            return value;
        }

        // That one is open elsewhere is not enough here, or chance rejections would keep it open for ever.
        double records = own.Records + Others.Where(IsLate).Sum(digest => (double)digest.Records);
        return PatternSearch.StandsOut(count, pattern.Background * records) ? pattern : null;
    }

    /// <summary>Makes an incident a part of the eldest fault like it, or of a new one. Returns whether that is news.</summary>
    public bool Place(OpenIncident incident, IEnumerable<OpenIncident> open)
    {
        ulong signature = Signature.Of(incident.Pattern);
        var here = open.Where(each => Signature.Of(each.Pattern) == signature).Select(each => each.Fault);
        var eldest = SharedFault.Eldest(OpenAs(signature).Concat(here.OfType<SharedFault>()));
        var before = incident.Fault;
        incident.IsFollower |= eldest is not null && eldest != before;
        incident.Fault = eldest ?? NewFault(signature);
        return incident.Fault.Id != before?.Id;
    }

    /// <summary>Tells the other partitions how this one stands after the window.</summary>
    public void Post(IEnumerable<OpenIncident> open)
    {
        var faults = open.Where(incident => incident.Fault is not null)
            .Select(incident => (Signature: Signature.Of(incident.Pattern), Fault: incident.Fault!))
            .DistinctBy(each => each.Signature);
        board.Faults[partition.Number] = new FaultDigest(now, own.Records, ownCounts, faults.ToDictionary());
    }

    /// <summary>Instances that find a fault in the same minute give it the same id, without having heard of each other.</summary>
    private SharedFault NewFault(ulong signature)
    {
        long minute = now.ToUnixTimeSeconds() / 60;
        return new SharedFault(IncidentId.Of(partition with { Number = 0 }, 0, minute, 0, $"/fault/{signature}"), now);
    }

    private bool IsLate(FaultDigest digest) => digest.IsWithin(Lately, now);

    /// <summary>The topic's recent rejections of a pattern. It is 0 if all are this partition's, which has its own rules.</summary>
    private int CountOf(Pattern pattern)
    {
        ulong signature = Signature.Of(pattern);
        int elsewhere = Others.Where(IsLate).Sum(digest => digest.Rejections.GetValueOrDefault(signature));
        return elsewhere > 0 ? elsewhere + ownCounts.GetValueOrDefault(signature) : 0;
    }

    private IEnumerable<SharedFault> OpenAs(ulong signature) =>
        Others.Select(digest => digest.Open.GetValueOrDefault(signature)).OfType<SharedFault>();
}
