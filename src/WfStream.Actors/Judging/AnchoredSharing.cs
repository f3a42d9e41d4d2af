using WfStream.Actors.Sources;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.Judging;

/// <summary>Shows a partition's windows the devices of the other partitions, and shows those some of its own.</summary>
/// <param name="lease">The partition.</param>
/// <param name="fingerprint">Of its fields and grouping.</param>
internal sealed class AnchoredSharing(PartitionLease lease, uint fingerprint)
{
    // A digest has up to this many devices, and fewer if they are wide. A record of more fields than the last is not shared.
    private const int MostDevices = 12;
    private const int MostSeries = 32;
    private const int MostFields = 256;

    private (double Last, double BeforeLast)? ends;
    private (JudgedRows Rows, double[] Moments, int Corrections)? inHand;

    /// <summary>What surrounds the next window, or null if nothing does.</summary>
    public Surroundings? Around(JudgedRows rows)
    {
        if (lease.Board is not { IsShared: true } board || rows.Fields > MostFields)
        {
            return null;
        }

        var (moments, corrections) = (MomentsOf(rows), lease.Corrections().Count);
        var neighbours = board.FleetsBeside(lease.Partition.Number, rows.Window.ClosedAt)
            .Where(digest => digest.Fingerprint == fingerprint && digest.Corrections == corrections)
            .SelectMany(digest => digest.Devices)
            .Where(device => device.Fields == rows.Fields);
        var (since, horizon) = ends ?? (moments[0], moments[0]);
        (ends, inHand) = ((moments[^1], since), (rows, moments, corrections));
        return new Surroundings(neighbours, moments, since, horizon);
    }

    /// <summary>Posts some devices of the latest window, once they have learned it.</summary>
    public void Post(Fleet fleet)
    {
        if (inHand is not var (rows, moments, corrections) || lease.Revoked.IsCancellationRequested)
        {
            return;
        }

        // Those that spoke last have the most to say of the present.
        int count = Math.Clamp(MostSeries / rows.Fields, 1, MostDevices);
        Dictionary<string, Neighbour> devices = [];
        for (int row = moments.Length - 1; row >= 0 && devices.Count < Math.Min(count, fleet.Count); row--)
        {
            string name = rows.Groups?[row] ?? "";
            if (!devices.ContainsKey(name) && fleet.Find(name) is { } device)
            {
                devices[name] = Neighbour.Of(device, moments[row]);
            }
        }

        lease.Board!.Fleets[lease.Partition.Number] = new(rows.Window.ClosedAt, fingerprint, corrections, [.. devices.Values]);
        inHand = null;
    }

    /// <summary>The records' own times, or else those of their messages. One that has none takes that of the one before.</summary>
    private static double[] MomentsOf(JudgedRows rows)
    {
        if (rows.Times is not { } times || !Array.Exists(times, double.IsFinite))
        {
            return Array.ConvertAll(rows.Records, record => rows.Window.Records.Span[record].Timestamp / 1000.0);
        }

        double last = Array.Find(times, double.IsFinite);
        return Array.ConvertAll(times, time => last = double.IsFinite(time) ? time : last);
    }
}
