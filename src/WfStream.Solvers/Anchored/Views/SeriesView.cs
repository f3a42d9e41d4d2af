using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Solvers.Anchored.Views;

/// <summary>
/// One series as a check sees it: its profile, and its latest kept values followed by those of the window, without the
/// missing ones. A value that a check rejects is NaN to the checks after it. One view serves each series in turn.
/// </summary>
internal sealed class SeriesView(Batch batch, AnchoredOptions options)
{
    /// <summary>The index of the first value that is to be judged. Those before it are context.</summary>
    public const int First = SeriesProfile.Context;

    private readonly double[] values = new double[First + batch.MostRowsOfADevice];
    private readonly double[] ticks = new double[First + batch.MostRowsOfADevice];
    private readonly int[] rows = new int[First + batch.MostRowsOfADevice];
    private readonly List<Departure> departures = [];
    private bool hasDepartures;
    private double ticksPerValue;

    public FleetView Fleet { get; private set; } = null!;

    public double Sensitivity => options.Sensitivity;

    public bool IsFrozen => Past.IsFrozen(options.Freeze);

    public Device Device { get; private set; } = null!;

    public int Field { get; private set; }

    /// <summary>The series as it was before this window.</summary>
    public SeriesProfile Past { get; private set; } = null!;

    /// <summary>What to judge by: the past or, while that is short, a preview that has also learned this window.</summary>
    public SeriesProfile Profile { get; private set; } = null!;

    public ref readonly SeriesStatistics Statistics => ref Profile.Statistics;

    public ref readonly SeriesHistory History => ref Profile.History;

    /// <summary>How many values there are, with the context.</summary>
    public int Count { get; private set; }

    /// <summary>Whether every value of the window is within the usual range of the past, which spares some checks.</summary>
    public bool IsAllUsual { get; private set; }

    /// <summary>The check that is running.</summary>
    public ICheck Check { get; set; } = null!;

    public Note[] Notes { get; private set; } = [];

    /// <summary>The rejected values, by their index.</summary>
    public List<(int Index, Evidence Evidence)> Rejections { get; } = [];

    /// <summary>The indices of the values that pass for now, and are not to be learned.</summary>
    public List<int> Deferred { get; } = [];

    /// <summary>Each row's highest score so far, from any series.</summary>
    public float[] Scores { get; } = new float[batch.Count];

    /// <summary>What the running check noted about this series last time. Null forgets it.</summary>
    public Note? Note
    {
        get => Notes.Length == 0 ? null : Note.Find(Notes, Check.Name);
        set => Notes = value == Note ? Notes : Note.Replace(Notes, Check.Name, value);
    }

    /// <summary>The runs of values that left the series' level. They are found when first asked for.</summary>
    public List<Departure> Departures
    {
        get
        {
            if (!hasDepartures)
            {
                hasDepartures = true;
                Departure.Find(this, departures);
            }

            return departures;
        }
    }

    public ReadOnlySpan<double> Values => values.AsSpan(0, Count);

    public double this[int index] => values[index];

    public void TurnTo(Device device, FleetView fleet) => (Device, Fleet) = (device, fleet);

    /// <summary>Turns to a series of the device, given the device's rows and their ticks.</summary>
    public void Open(int field, SeriesProfile past, ReadOnlySpan<int> deviceRows, ReadOnlySpan<double> rowTicks)
    {
        (Field, Past, Profile, Notes) = (field, past, past, past.Notes);
        (Count, hasDepartures) = (First, false);
        Rejections.Clear();
        Deferred.Clear();
        departures.Clear();
        past.Recent.CopyTo(values);
        IsAllUsual = past.HasPast;
        var all = batch.Values;
        for (var place = 0; place < deviceRows.Length; place++)
        {
            var value = all[(deviceRows[place] * batch.Fields) + field];
            if (!double.IsNaN(value))
            {
                (values[Count], ticks[Count], rows[Count]) = (Column.Tame(value), rowTicks[place], deviceRows[place]);
                IsAllUsual &= past.Statistics.Usual.Contains(value);
                Count++;
            }
        }

        var born = past.Seen == 0 ? Device.Clock.Records : past.Born;
        var records = Device.Clock.Records + deviceRows.Length - born;
        ticksPerValue = Math.Max(1, records / (double)Math.Max(1, past.Seen + Count - First));
    }

    public void JudgeBy(SeriesProfile preview) => Profile = preview;

    /// <summary>The window's row of a value.</summary>
    public int RowOf(int index) => rows[index];

    /// <summary>
    /// The latest value before an index that is not rejected, and how many usual steps lie between. It may be NaN.
    /// </summary>
    public (double Value, double Steps) Before(int index)
    {
        var earlier = index - 1;
        while (earlier >= First && double.IsNaN(values[earlier]))
        {
            earlier--;
        }

        var (value, tick) = earlier >= First ? (values[earlier], ticks[earlier]) : (Past.Last, Past.LastTick);
        return (value, Math.Max(1, (ticks[index] - tick) / ticksPerValue));
    }

    /// <summary>Whether time is missing between a value and the one before it.</summary>
    public bool FollowsGap(int index) => index >= First && Before(index).Steps > DeviceClock.LongestStep;

    /// <summary>How far the series may wander by chance in some steps.</summary>
    public double Reach(double steps) => Statistics.RareStep * (Statistics.IsSerial && steps > 1 ? Math.Sqrt(steps) : 1);

    /// <summary>The move from one value to another, allowing for angles that wrap.</summary>
    public double Step(double from, double to) => Statistics.IsSerial ? Angles.Step(from, to) : to - from;

    /// <summary>Whether a move is a meter's, back to where it starts.</summary>
    public bool IsReset(double from, double to) => to < from && History.IsMeter;

    /// <summary>Notes how suspicious a value is, where 1 would reject it.</summary>
    public void Suspect(int index, double score) =>
        Scores[rows[index]] = Math.Max(Scores[rows[index]], score < 1 ? (float)score : 1);

    public void Reject(int index, Evidence evidence)
    {
        Rejections.Add((index, evidence.Check == Check ? evidence : evidence with { Check = Check }));
        Deferred.Remove(index);
        Hide(index);
    }

    /// <summary>Keeps a value from the later checks.</summary>
    public void Hide(int index) => values[index] = double.NaN;

    /// <summary>Keeps a value from being learned, since a later window may show it to be a fault's.</summary>
    public void Defer(int index) => Deferred.Add(index);

    /// <summary>A note of the running check.</summary>
    public Note Noting(double[] numbers, string[]? names = null) => new(Check.Name, numbers, names ?? []);

    /// <summary>The median of the values in a range that are not rejected, or NaN.</summary>
    public double Median(int start, int end)
    {
        const int Most = 64;
        start = Math.Max(Math.Max(0, start), end - Most);
        return Selection.MedianOfPresent(values.AsSpan(start, Math.Max(0, end - start)));
    }
}
