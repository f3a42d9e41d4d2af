using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// Values that are out of place as they are, and go on where the series left off once a known conversion is undone.
/// </summary>
internal sealed class WrongUnitCheck : ISeriesCheck
{
    // A conversion holds once this many more values fit it than do not. It is forgotten after a run of sound values.
    private const int Votes = 6;
    private const int MostLead = 24;
    private const int SoundRun = 64;

    // A value is out of place this many widths outside the range, or this many times nearer to zero than all of it.
    private const double Margin = 0.25;
    private const double Ratio = 3;

    // A modest conversion must explain a leap of this many tolerances, or a real change could fit it by luck.
    private const double SerialLeap = 10;
    private const double NoisyLeap = 4;

    // A vast one must explain a value this many times larger, or smaller, than all of the range.
    private const double VastRatio = 20;

    public string Name => "wrong-unit";

    public void Check(SeriesView series)
    {
        if ((series.IsAllUsual && series.Note is null) || RangeOf(series) is not { } range)
        {
            return;
        }

        var isAnyOut = false;
        for (var index = SeriesView.First; index < series.Count && !isAnyOut; index++)
        {
            isAnyOut = IsOutOfPlace(range, series[index]);
        }

        if (!isAnyOut && series.Note is null)
        {
            return;
        }

        var start = Likeliest(series, range, triesAll: isAnyOut);
        if (start.Conversion is null)
        {
            series.Note = null;
            return;
        }

        List<int> explained = [];
        var trial = Try(series, range, start, explained);
        foreach (var index in explained.Count > 0 && Holds(series, trial, series[explained[^1]]) ? explained : [])
        {
            series.Reject(index, Evidence.Mark(
                $"is {Evidence.Exact(series[index])}, which looks {trial.Conversion.Words}; {Evidence.Usually(range)}"));
        }

        series.Note = trial.Lead > 0 ? trial.ToNote(series) : null;
    }

    /// <summary>The trial that fares best in this window, as it stands before it. It is the default if none fits a value.</summary>
    private static Trial Likeliest(SeriesView series, UsualRange range, bool triesAll)
    {
        var best = series.Note is { } note ? Trial.Of(note) : default;
        var mostLead = best.Conversion is null ? 0 : Try(series, range, best).MostLead;
        foreach (var conversion in triesAll && mostLead < Votes ? Conversion.All : [])
        {
            var fresh = new Trial(conversion, Lead: 0, Expected: double.NaN, Sound: 0);
            var lead = Try(series, range, fresh).MostLead;
            (best, mostLead) = lead > mostLead ? (fresh, lead) : (best, mostLead);
        }

        return best;
    }

    private static bool Holds(SeriesView series, Trial trial, double latest)
    {
        if (trial.MostLead >= Votes || !trial.Conversion.IsVast)
        {
            return trial.MostLead >= Votes;
        }

        // A device that is scattered over partitions casts few votes in each, and a vast excess over its fleet needs no more.
        var isFleetEnough = series.Fleet.IsPartOfTopic && !series.Past.HasPast && trial.Conversion.Factor > 1;

        // The votes of a fleet that leaps together add up, as its evidence for a change of level does.
        var leap = latest - trial.Conversion.Undo(latest);
        return isFleetEnough || trial.MostLead * series.Fleet.CountMoving(series.Field, leap) >= Votes;
    }

    /// <summary>A device with a short past is held to its fleet's unit, if the fleet leaves no doubt about that.</summary>
    private static UsualRange? RangeOf(SeriesView series) =>
        !series.Past.HasPast && series.Fleet.RangeOf(series.Field) is { IsUniform: true } fleet ? fleet.Usual
        : series.Profile.HasPast ? series.Statistics.Usual
        : null;

    private static bool IsOutOfPlace(UsualRange range, double value) =>
        !range.Contains(value) && (range.WidthsOutside(value) > Margin || (value > 0 && Ratio * value < range.Low));

    /// <summary>Follows the series through the window, and lists the values that make sense converted.</summary>
    private static Trial Try(SeriesView series, UsualRange range, Trial trial, List<int>? explained = null)
    {
        var (conversion, lead, expected, sound) = trial;
        var mostLead = lead;
        for (var index = SeriesView.First; index < series.Count; index++)
        {
            var value = series[index];
            if (IsOutOfPlace(range, value))
            {
                var (previous, steps) = double.IsNaN(expected) ? series.Before(index) : (expected, 1);
                var fits = Explains(series, range, conversion, value, previous, steps);
                var isPlausible = fits || (lead > 0 && IsPlausible(series, range, conversion, value, previous));
                lead = Math.Clamp(lead + (fits ? 1 : isPlausible ? 0 : -1), 0, MostLead);
                (expected, sound) = isPlausible ? (conversion.Undo(value), 0) : (lead >= Votes ? expected : double.NaN, sound);
                explained?.AddRange(isPlausible ? [index] : []);
                mostLead = Math.Max(mostLead, lead);
            }
            else if (!double.IsNaN(value))
            {
                (expected, sound) = (double.NaN, sound + 1);
                lead = sound < SoundRun ? lead : 0;
            }
        }

        return trial with { Lead = lead, Expected = expected, Sound = sound, MostLead = mostLead };
    }

    /// <summary>Whether undoing the conversion gives just what was expected, and that can hardly be luck.</summary>
    private static bool Explains(
        SeriesView series, UsualRange range, Conversion conversion, double value, double previous, double steps)
    {
        var (isOwn, right) = (series.Past.HasPast, conversion.Undo(value));
        var isSerial = isOwn && series.Statistics.IsSerial;
        var reference = isSerial ? previous : range.Median;
        var tolerance = isSerial ? series.Reach(steps) : isOwn ? 2 * series.Statistics.Noise : range.Width;
        if (!(Math.Abs(right - reference) <= tolerance) || (isOwn && series.IsReset(range.High, value)))
        {
            return false;
        }

        if (conversion.IsVast)
        {
            var isVast = Math.Abs(value) > VastRatio * range.LargestMagnitude || VastRatio * Math.Abs(value) < range.Low;
            return isVast && right / reference is > 1 / Ratio and < Ratio;
        }

        var leap = Math.Abs(value - reference) / (tolerance * Math.Max(1, conversion.Factor));
        return isOwn && leap > (isSerial ? SerialLeap : NoisyLeap);
    }

    /// <summary>Whether a value makes more sense converted, once the conversion is suspected.</summary>
    private static bool IsPlausible(
        SeriesView series, UsualRange range, Conversion conversion, double value, double previous)
    {
        var right = conversion.Undo(value);

        // A serial series may leave its range while the fault lasts, and may jump.
        var isNearer = Ratio * Math.Abs(right - previous) < Math.Abs(value - previous);
        var followsOn = series.Past.HasPast && series.Statistics.IsSerial && isNearer;

        // A fleet's range is only that of its latest values, which it soon leaves.
        var isLikeFleet = !series.Past.HasPast && right / range.Median is > 1 / Ratio and < Ratio;
        return followsOn || isLikeFleet || !IsOutOfPlace(range, right);
    }

    /// <summary>How a conversion has fared.</summary>
    /// <param name="Conversion">The conversion.</param>
    /// <param name="Lead">How many more values it explains than it does not.</param>
    /// <param name="Expected">The latest value, converted, or NaN if that was sound as it came.</param>
    /// <param name="Sound">How many sound values have come since it last explained one.</param>
    private readonly record struct Trial(Conversion Conversion, int Lead, double Expected, int Sound)
    {
        /// <summary>The highest that the lead was in this window.</summary>
        public int MostLead { get; init; }

        public static Trial Of(Note note) =>
            note.Numbers is [var factor, var offset, var lead, var expected, var sound]
            && Conversion.All.FirstOrDefault(each => each.Factor == factor && each.Offset == offset) is { } conversion
                ? new Trial(conversion, (int)lead, expected, (int)sound)
                : default;

        public Note ToNote(SeriesView series) =>
            series.Noting([Conversion.Factor, Conversion.Offset, Lead, Expected, Sound]);
    }
}
