namespace WfStream.Actors.Incidents;

/// <summary>
/// Follows one series of an incident for its chart: some of what came before, all of the incident, and some of what
/// followed.
/// </summary>
/// <param name="series">The series' group, or the empty name if the stream has none.</param>
internal sealed class SeriesLog(string series)
{
    public const int MostBefore = 80;

    /// <summary>As many values are shown on each side of the incident as it spans itself, and at least this many.</summary>
    private const int LeastAround = 60;

    private const int LongestPast = 2048;

    /// <summary>
    /// The trace as it was when enough good values had followed, so that more of them do not shrink the incident.
    /// </summary>
    private List<Bucket>? settled;
    private long span;

    /// <summary>The values before the incident, of which more are shown as it grows.</summary>
    private readonly Queue<(long Offset, double Time, double Value)> past = new();
    private double lastKept = double.NaN;

    public string Series => series;

    /// <summary>The part of the past that the latest chart showed.</summary>
    public List<Bucket> Before { get; set; } = [];

    /// <summary>From the incident's first record on.</summary>
    public Trace Since { get; init; } = new();

    /// <summary>The first rejected value over the last kept one before it, or NaN. It is set as the log begins.</summary>
    public double Leap { get; private set; } = double.NaN;

    /// <summary>Starts with the values from before the window.</summary>
    /// <param name="recent">Those values.</param>
    /// <param name="earlyOffsets">The incident's records among them.</param>
    public void Begin(IEnumerable<SeriesValue> recent, List<long> earlyOffsets)
    {
        foreach (var value in recent.Where(value => !value.IsRejected || earlyOffsets.Contains(value.Offset)))
        {
            Add(value);
        }
    }

    /// <summary>
    /// Takes the series' kept values, and those of the incident. What was rejected for another cause is left out.
    /// </summary>
    public void Add(JudgedWindow window, int column, List<Rejection> members)
    {
        var records = window.Window.Records.Span;
        for (int row = 0, next = 0; row < records.Length; row++)
        {
            var member = next < members.Count && members[next].Row == row ? members[next++] : null;
            bool isShown = member is not null || !window.Verdicts[row].IsRejected;
            if (isShown && window.Decoded.Bypasses[row] is null && window.SeriesOf(row) == series)
            {
                double value = window.Decoded.Row(row)[column];
                Add(new SeriesValue(records[row].Offset, window.TimeOf(row), value, member is not null));
            }
        }
    }

    /// <summary>Null if the series has no value to show.</summary>
    public SeriesChart? Chart()
    {
        if (past.Count > 0)
        {
            Before = Narrowed(past.ToArray().AsSpan(Math.Max(0, past.Count - (int)Math.Clamp(span, LeastAround, LongestPast))));
        }

        List<SeriesPoint> points = [.. Before.Concat(settled ?? Since.Buckets).Select(PointOf)];
        double[] ends = [.. points.SelectMany(point => (double[])[.. point.Kept ?? [], .. point.Rejected ?? []])];
        Array.Sort(ends);
        return ends is [] ? null : new SeriesChart(points, Before.Count, Binning.Segments(ends), series is "" ? null : series);
    }

    private static List<Bucket> Narrowed(ReadOnlySpan<(long Offset, double Time, double Value)> kept)
    {
        var (buckets, width) = (new List<Bucket>(MostBefore), (kept.Length + MostBefore - 1) / MostBefore);
        for (int index = 0; index < kept.Length; index++)
        {
            var next = Bucket.Of(new SeriesValue(kept[index].Offset, kept[index].Time, kept[index].Value, IsRejected: false));
            if (index % width == 0)
            {
                buckets.Add(next);
            }
            else
            {
                buckets[^1] = buckets[^1].With(next);
            }
        }

        return buckets;
    }

    private static SeriesPoint PointOf(Bucket bucket) => new(
        bucket.Offset,
        double.IsNaN(bucket.Time) ? null : Math.Round(bucket.Time, 3),
        bucket.HasKept ? Ends(bucket.KeptLow, bucket.KeptHigh) : null,
        bucket.HasRejected ? Ends(bucket.RejectedLow, bucket.RejectedHigh) : null);

    private static double[] Ends(double low, double high) => low == high ? [low] : [low, high];

    private void Add(in SeriesValue value)
    {
        if (Since.Count == 0 && !value.IsRejected)
        {
            past.Push((value.Offset, value.Time, value.Value), LongestPast);
            lastKept = double.IsNaN(value.Value) ? lastKept : value.Value;
            return;
        }

        Leap = Since.Count == 0 ? value.Value / lastKept : Leap;
        Since.Add(value);
        if (value.IsRejected)
        {
            (span, settled) = (Since.Count, null);
        }
        else if (span > 0 && Since.Count - span == Math.Max(LeastAround, span))
        {
            settled = [.. Since.Buckets];
        }
    }
}
