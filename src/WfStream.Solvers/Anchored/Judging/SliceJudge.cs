using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Judging;

/// <summary>
/// Runs the checks of series on one slice of a window, and notes what they find. Slices run side by side: of what they
/// share, each writes only its own series' places.
/// </summary>
internal sealed class SliceJudge(
    StreamProfile profile, Batch batch, ResidualTable residuals, Checklist checks, AnchoredOptions options)
{
    // A serial series learns from its outliers until it has had this many values. Any other always does.
    private const int YoungValues = 256;

    private static readonly SeriesProfile Unborn = new();

    private readonly SeriesView series = new(batch, options);
    private readonly Dictionary<string, FleetView> fleets = [];

    /// <summary>What each young series was judged by.</summary>
    public Dictionary<(int Device, int Field), SeriesProfile> Previews { get; } = [];

    /// <summary>The rejected values, series by series.</summary>
    public List<Finding> Findings { get; } = [];

    /// <summary>The values that pass, but are not to be learned.</summary>
    public List<(int Row, int Field)> Ignored { get; } = [];

    /// <summary>The rows at a level that is new to their series, or that it has come back to.</summary>
    public List<int> InTransit { get; } = [];

    public List<SeriesUpdate> Updates { get; } = [];

    /// <summary>The updates that come with a change of level, which their device has yet to adopt.</summary>
    public List<(SeriesUpdate Update, LevelChange Change)> Changes { get; } = [];

    /// <summary>Whether each row had anything to be judged by.</summary>
    public bool[] IsJudged { get; } = new bool[batch.Count];

    public float[] Scores => series.Scores;

    /// <summary>For each field, the votes on whether it comes in spells.</summary>
    public Ballot[] Ballots { get; } = new Ballot[batch.Fields];

    public void Run(Slice slice, Device[] devices)
    {
        var ticks = new double[batch.MostRowsOfADevice];
        for (var index = slice.FirstDevice; index < slice.EndDevice && batch.Count > 0; index++)
        {
            var (device, clock) = (devices[index], devices[index].Clock);
            var rows = batch.RowsOf(index);
            for (var place = 0; place < rows.Length; place++)
            {
                clock.Advance(batch.Time(rows[place]));
                ticks[place] = clock.Tick;
            }

            series.TurnTo(device, FleetOf(rows[0]));
            for (var field = slice.FirstField; field < slice.EndField; field++)
            {
                series.Open(field, device.Series[field] ?? Unborn, rows, ticks);
                if (series.Count > SeriesView.First)
                {
                    Judge(index);
                }
            }
        }
    }

    public FleetView FleetOf(int row)
    {
        var metric = batch.Metrics?[row] ?? "";
        return series.Fleet?.Metric == metric ? series.Fleet
            : fleets.TryGetValue(metric, out var fleet) ? fleet
            : fleets[metric] = new FleetView(profile.Fleet, batch, profile.Position, metric);
    }

    private void Judge(int device)
    {
        if (Preview.IsNeeded(series))
        {
            series.JudgeBy(Previews[(device, series.Field)] = Preview.Of(series));
        }

        Run(checks.Marks);
        var change = FollowLevel();
        Run(checks.Outliers);
        NoteRejections();
        NotePasses();
        Ballots[series.Field] += Ballot.Of(series.Values, SeriesView.First);
        residuals.Add(series);
        NoteUpdate(device, change);
    }

    private void Run(Checklist.Entry[] list)
    {
        foreach (var (check, run) in list)
        {
            series.Check = check;
            run(series);
        }
    }

    /// <summary>
    /// Finds the series' latest change of level. Values at a new or a known level are not held to the old.
    /// </summary>
    private LevelChange? FollowLevel()
    {
        LevelChange? latest = null;
        foreach (var departure in series.Departures)
        {
            if (!LevelChange.IsUnmarked(series, departure))
            {
                continue;
            }

            var goesBack = LevelChange.GoesBack(series, departure);
            var change = LevelChange.Of(series, departure, goesBack);
            latest = change ?? latest;
            if (goesBack || change is { IsOver: false })
            {
                Excuse(departure);
            }
        }

        return latest;
    }

    /// <summary>A long run stays in view, since the checks for spikes need no level.</summary>
    private void Excuse(Departure departure)
    {
        for (var index = departure.Start; index < (departure.IsOpen ? series.Count : departure.End); index++)
        {
            InTransit.Add(series.RowOf(index));
            if (departure.Excursion.Length < Excursion.Lasting)
            {
                series.Hide(index);
            }
        }
    }

    private void NoteRejections()
    {
        foreach (var (index, evidence) in series.Rejections)
        {
            var mayBeTail = !evidence.IsMarked && (series.Past.Count < YoungValues || !series.Statistics.IsSerial);
            if (!IsTrusted(series.RowOf(index)))
            {
                Findings.Add(new Finding(series.RowOf(index), series.Field, evidence, mayBeTail ? Use.Widen : Use.Skip));
            }
        }
    }

    private void NotePasses()
    {
        var hasPast = series.Profile.HasPast;
        var isJudged = hasPast || series.Fleet.RangeOf(series.Field) is not null;
        for (var index = SeriesView.First; index < series.Count; index++)
        {
            var row = series.RowOf(index);
            IsJudged[row] |= isJudged;
            if (IsTrusted(row))
            {
                // With no residual, it is out of sight of the checks of whole records.
                series.Hide(index);
            }
            else if (!hasPast && ErrorCodes.IsWellKnown(series[index]))
            {
                // With nothing to set it against, it passes. But it must not become the series' normal.
                Ignored.Add((row, series.Field));
                series.Hide(index);
            }
        }
    }

    private bool IsTrusted(int row) => batch.Trusted?[series.Field].Holds(batch[row][series.Field]) == true;

    private void NoteUpdate(int device, LevelChange? change)
    {
        var excursion = series.Departures is [.., { IsOpen: true } last] ? last.Excursion : default;
        if (change is null && excursion == series.Past.Excursion && series.Notes == series.Past.Notes)
        {
            return;
        }

        var update = new SeriesUpdate(device, series.Field, excursion, series.Notes, Change: null);
        if (change is null)
        {
            Updates.Add(update);
        }
        else
        {
            Changes.Add((update, change));
        }
    }

    /// <summary>A value that a check of its series rejects, and what may still be learned from it.</summary>
    public sealed record Finding(int Row, int Field, Evidence Evidence, Use Use);
}
