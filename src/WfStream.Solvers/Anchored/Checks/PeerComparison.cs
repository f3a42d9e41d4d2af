using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// Holds one leap of a device against its peers: the devices whose values have much the same level and spread, and
/// that do not make such leaps.
/// </summary>
internal sealed class PeerComparison
{
    // The device has gone this share of its leap beyond this share of its peers.
    private const double Apart = 0.25;
    private const double MostPeers = 0.75;

    // At least this share of the other devices must be peers, or likeness may be luck.
    private const double Quorum = 0.25;

    // Peers' ranges are at most this many times as wide as each other.
    private const double WidthRatio = 3;

    // A peer's value from before the leap is taken this many values early, since the peer may have led the way.
    private const int Lead = 4;

    private readonly SeriesView series;
    private readonly Departure departure;

    public PeerComparison(SeriesView series, Departure departure)
    {
        (this.series, this.departure) = (series, departure);
        var others = series.Fleet.Sample.FindAll(
            device => device != series.Device && device.Series[series.Field] is { HasPast: true });
        var peers = others.FindAll(device => IsPeer(SeriesOf(device)));
        Peers = peers.Count >= Quorum * others.Count ? [.. peers.OrderBy(device => Unlikeness(SeriesOf(device)))] : [];
    }

    /// <summary>The likest first. There are none if they would be too few.</summary>
    public List<Device> Peers { get; }

    private double Leap => departure.Excursion.Leap;

    /// <summary>A series that has changed its level by about as much before is one that does, as a server's memory is.</summary>
    public static bool HasChangedAsFar(SeriesProfile series, double leap) =>
        Math.Abs(series.ChangedTo - series.EarlierLevel) > Math.Abs(leap) / 3;

    /// <summary>The peers that are known as far as that, beside the moment of the leap, and have a value to tell of.</summary>
    public List<Witness> Witnesses(Coverage coverage, double moment) =>
    [
        .. Peers.Where(peer => series.Fleet.CoverageOf(peer, moment) == coverage)
            .Select(WitnessOf)
            .Where(witness => !double.IsNaN(witness.Now)),
    ];

    /// <summary>Whether by their word the device has left its peers.</summary>
    public bool HasLeft(List<Witness> witnesses)
    {
        var before = departure.Excursion.Before;
        var stayed = witnesses.FindAll(witness => witness.HasStayed);
        var haveStayed = 2 * stayed.Count > witnesses.Count && witnesses[0].HasStayed;

        // A leap from far away, or towards the others, is a repair.
        var wasNear = witnesses is [var twin, ..] && Math.Abs(before - twin.Was) < Math.Abs(Leap);
        var areBehind = stayed.Count(witness => (before + Leap - witness.Now) / Leap > Apart) >= MostPeers * stayed.Count;
        return haveStayed && wasNear && areBehind;
    }

    private SeriesProfile SeriesOf(Device device) => device.Series[series.Field]!;

    private bool IsPeer(SeriesProfile other)
    {
        var (own, theirs) = (series.Statistics.Usual, other.Statistics.Usual);
        var isAsWide = Math.Max(own.Width / theirs.Width, theirs.Width / own.Width) < WidthRatio;
        var isNear = Math.Abs(own.Median - theirs.Median) < Math.Max(own.Width, Math.Abs(Leap));
        var neverLeaps = Math.Abs(Leap) > other.Statistics.RareStep && !HasChangedAsFar(other, Leap);
        return isAsWide && isNear && neverLeaps;
    }

    private double Unlikeness(SeriesProfile other)
    {
        var (own, theirs) = (series.Statistics.Usual, other.Statistics.Usual);
        return Math.Abs(own.Low - theirs.Low) + Math.Abs(own.Median - theirs.Median) + Math.Abs(own.High - theirs.High);
    }

    private Witness WitnessOf(Device peer)
    {
        var other = SeriesOf(peer);
        var (was, values) = (Earlier(peer), series.Fleet.Around(peer, series.Field, series.RowOf(departure.Start)));
        var hadLeft = other.Excursion.Length > 1 && other.Excursion.Leap / Leap > 0.5;
        var hasStayed = Math.Abs(values.After - was) < Math.Abs(Leap) / 3 && !hadLeft;

        // Values of different times differ by all that the fleet has done in between, and levels do not.
        var gap = values.AsOf is null ? departure.Excursion.Before - was : series.Past.Level - other.Level;
        return new Witness(peer.Name, gap, was, values.After, hasStayed);
    }

    private double Earlier(Device peer) =>
        !series.Statistics.IsSerial ? SeriesOf(peer).Level
        : departure.Start - Lead >= SeriesView.First
            ? series.Fleet.Around(peer, series.Field, series.RowOf(departure.Start - Lead)).Before
            : FleetView.Lately(SeriesOf(peer));

    /// <summary>What a peer says of a leap.</summary>
    /// <param name="Name">The peer.</param>
    /// <param name="Gap">How far above it the device is expected to be.</param>
    /// <param name="Was">Its value before the leap.</param>
    /// <param name="Now">Its value after the leap.</param>
    /// <param name="HasStayed">Whether it is where it was.</param>
    internal sealed record Witness(string Name, double Gap, double Was, double Now, bool HasStayed);
}
