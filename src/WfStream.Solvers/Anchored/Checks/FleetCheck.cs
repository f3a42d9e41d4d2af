using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// A device leaps, further than it or its peers ever have, and the peers stay. It is rejected until it comes back, or
/// they follow. While that cannot be told yet, it is a suspect, and nothing is learned from it.
/// </summary>
/// <remarks>
/// The note of a device that has left its peers names them, with its gap to each. That of a suspect names none, and has
/// the moment of its leap. That of a leap which is not to be held is empty.
/// </remarks>
internal sealed class FleetCheck : ISeriesCheck
{
    private const int NotedPeers = 5;

    // A leap is at least this share of the series' range, and this many times any step that it has taken.
    private const double LeastWidths = 0.4;
    private const double BeyondLargestStep = 1.5;

    // In a noisy series, the level is known only after this many values. It is then this many widths from where it was.
    private const int NoisyRun = 8;
    private const double NoisyWidths = 1;

    // A departure becomes a suspect only while it is this young.
    private const int Young = 16;

    public string Name => "fleet";

    public Outcome Outcome => Outcome.Crowd;

    public void Check(SeriesView series)
    {
        if (!series.Past.HasPast || series.Departures.Count == 0)
        {
            return;
        }

        Note? held = null;
        foreach (var departure in series.Departures)
        {
            var note = departure.BeganEarlier ? series.Note : null;
            note = note switch
            {
                { Names: [], Numbers: [var moment] } => Examine(series, departure, moment),
                null => Notice(series, departure),
                _ => note,
            };
            var stays = note is not null && (note.Names is [] || RejectWhileAway(series, departure, note));
            held = stays && departure.IsOpen ? note : null;
        }

        series.Note = held;
    }

    private static Note? Notice(SeriesView series, Departure departure)
    {
        // A leap after an outage is likely a recalibration.
        if (!departure.BeganEarlier && series.Statistics.IsSerial && series.FollowsGap(departure.Start))
        {
            return series.Noting([]);
        }

        var inView = departure.End - departure.Start;
        var isYoung = inView > 0 && departure.Excursion.Length - inView <= Young;
        return isYoung && !IsWayBack(series, departure)
            ? Examine(series, departure, series.Fleet.MomentOf(series.RowOf(departure.Start)))
            : null;
    }

    /// <summary>Whether it only takes the series back to where it has lately been, as from a spike that has passed.</summary>
    private static bool IsWayBack(SeriesView series, Departure departure)
    {
        var (before, leap) = (departure.Excursion.Before, departure.Excursion.Leap);
        return series.Statistics.IsSerial
            && !departure.BeganEarlier
            && (series.Median(departure.Start - SeriesProfile.Context, departure.Start) - before) / leap > 0.5;
    }

    /// <summary>The note of a device that has left its peers, or of a suspect. Any other has none.</summary>
    private static Note? Examine(SeriesView series, Departure departure, double moment)
    {
        var isLevelKnown = series.Statistics.IsSerial || departure.Excursion.Length >= NoisyRun;
        if (!IsLeap(series, departure.Excursion.Leap) || !(isLevelKnown || departure.IsOpen))
        {
            return null;
        }

        var comparison = new PeerComparison(series, departure);
        if (!isLevelKnown)
        {
            // So few values may be the tail, which the series has to learn. The peers know between them how long that is.
            var tail = comparison.Peers.Max(peer => (double?)peer.Series[series.Field]!.History.LargestStep);
            return Math.Abs(departure.Excursion.Leap) > BeyondLargestStep * tail ? Suspect(series, departure, moment) : null;
        }

        if (comparison.Witnesses(Coverage.Current, moment) is [_, ..] witnesses)
        {
            var likest = witnesses.Where(witness => witness.HasStayed).Take(NotedPeers).ToList();
            return comparison.HasLeft(witnesses)
                ? series.Noting([.. likest.Select(witness => witness.Gap)], [.. likest.Select(witness => witness.Name)])
                : null;
        }

        if (!comparison.HasLeft(comparison.Witnesses(Coverage.Behind, moment)))
        {
            return null;
        }

        var note = Suspect(series, departure, moment);
        RejectAsStrange(series, departure);
        return note;
    }

    private static bool IsLeap(SeriesView series, double leap)
    {
        var (size, width) = (Math.Abs(leap) * Math.Sqrt(series.Sensitivity), series.Statistics.Usual.Width);
        var isClear = series.Statistics.IsSerial
            ? size > LeastWidths * width && size > BeyondLargestStep * series.History.LargestStep
            : size > NoisyWidths * width;
        return isClear && !PeerComparison.HasChangedAsFar(series.Past, leap);
    }

    /// <summary>A few of a suspect's values would widen a young series' range until the leap was none.</summary>
    private static Note Suspect(SeriesView series, Departure departure, double moment)
    {
        for (var index = departure.Start; index < departure.End; index++)
        {
            if (!double.IsNaN(series[index]))
            {
                series.Defer(index);
            }
        }

        return series.Noting([moment]);
    }

    /// <summary>
    /// The peers' values from after the leap have yet to come, and they may have leapt too. So it costs no more values
    /// than any strange level does. The rest are hidden, so that they do not make a change of level meanwhile.
    /// </summary>
    private static void RejectAsStrange(SeriesView series, Departure departure)
    {
        var (before, leap) = (departure.Excursion.Before, departure.Excursion.Leap);
        var score = Math.Abs(leap) / (LeastWidths * series.Statistics.Usual.Width);
        var end = departure.End - Math.Max(0, departure.Excursion.Length - Excursion.Lasting);
        for (var index = departure.Start; index < departure.End; index++)
        {
            if (index < end && !double.IsNaN(series[index]))
            {
                series.Reject(index, new Evidence(
                    score,
                    $"leapt from {Evidence.Rough(before)} to {Evidence.Exact(series[index])}, "
                    + "away from where the devices like it last were"));
            }

            series.Hide(index);
        }
    }

    /// <summary>Returns false once the device is among its peers again, whichever of them moved.</summary>
    private static bool RejectWhileAway(SeriesView series, Departure departure, Note note)
    {
        var (before, leap) = (departure.Excursion.Before, departure.Excursion.Leap);
        var peers = note.Names.Zip(note.Numbers, (name, gap) => (Device: series.Fleet.Find(name), Gap: gap)).ToList();

        // With no word of the peers that it left, the rest of the fleet must tell whether they have followed.
        var hasWord = peers.Exists(peer => peer.Device is not null && !series.Fleet.IsStale(peer.Device));
        if (peers is [] || (!hasWord && series.Fleet.CountMoving(series.Field, leap) > 1))
        {
            return false;
        }

        var (own, width) = (series.Values.ToArray(), series.Statistics.Usual.Width);
        var expected = new double[peers.Count];
        for (var index = departure.Start; index < departure.End; index++)
        {
            if (double.IsNaN(series[index]))
            {
                continue;
            }

            var isRough = false;
            foreach (var (place, (peer, gap)) in peers.Index())
            {
                var values = peer is null ? PeerValues.Unknown : series.Fleet.Around(peer, series.Field, series.RowOf(index));

                // The two are compared at the time of the peer's value, and taken to have kept that distance.
                var since = values.AsOf is { } row ? own[index] - ValueNear(series, departure, own, row) : 0;
                var value = values.Latest + gap;
                expected[place] = (Math.Abs(value - before) < (2 * Math.Abs(leap)) + width ? value : before) + since;
                isRough |= values.AsOf is not null;
            }

            var fleet = Selection.At<double>(expected, (expected.Length - (leap > 0 ? 1 : 0)) / 2);
            var near = isRough ? Math.Abs(leap) / 2 : Math.Min(Math.Abs(leap) / 2, LeastWidths * width);
            if (Math.Sign(leap) * (series[index] - fleet) < near)
            {
                return false;
            }

            series.Reject(index, Evidence.Mark(
                $"is {Evidence.Exact(series[index])}, where its fleet says {Evidence.Rough(fleet)}; "
                + $"it leapt by {Evidence.Rough(leap)}, and the devices like it did not"));
        }

        return true;
    }

    /// <summary>The departure's last value up to a row, or else its first. It has one.</summary>
    private static double ValueNear(SeriesView series, Departure departure, double[] values, int row)
    {
        var near = double.NaN;
        for (var index = departure.Start; index < departure.End && (double.IsNaN(near) || series.RowOf(index) <= row); index++)
        {
            near = double.IsNaN(values[index]) ? near : values[index];
        }

        return near;
    }
}
