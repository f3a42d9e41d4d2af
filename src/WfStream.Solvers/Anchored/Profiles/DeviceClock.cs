namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// Counts a device's time in ticks: one for each record, and for a gap in record time as many as would have come in it.
/// A late record is a gap too, so nothing expects it to be near the record before it.
/// </summary>
internal struct DeviceClock()
{
    /// <summary>In ticks: values that are further apart than this have a gap between them.</summary>
    public const double LongestStep = 3;

    private const double LongestGap = 1e6;

    // The usual interval rises by the first factor and falls by the second, which settles on the upper quartile.
    private const double Rise = 1.06;
    private const double Fall = 0.98;

    private double time = double.NaN;
    private double interval;

    public long Records { get; private set; }

    public double Tick { get; private set; }

    /// <summary>Moves on to the next record, whose time may be NaN.</summary>
    public void Advance(double recordTime)
    {
        var (elapsed, ticks) = (Math.Abs(recordTime - time), 1.0);
        if (elapsed > 0)
        {
            interval = interval > 0 ? interval : elapsed;
            ticks = elapsed > LongestStep * interval ? Math.Min(elapsed / interval, LongestGap) : 1;
            interval *= elapsed > interval ? Rise : Fall;
        }

        time = double.IsNaN(recordTime) ? time : recordTime;
        (Records, Tick) = (Records + 1, Tick + ticks);
    }

    /// <summary>Lets some ticks go by with no record.</summary>
    public void Skip(double ticks) => Tick += Math.Min(ticks, LongestGap);

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt64(Records);
        writer.Write(Tick);
        writer.Write(time);
        writer.Write(interval);
    }

    public static DeviceClock Read(BinaryReader reader) => new()
    {
        Records = reader.Read7BitEncodedInt64(),
        Tick = reader.ReadDouble(),
        time = reader.ReadDouble(),
        interval = reader.ReadDouble(),
    };
}
