namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// What one group's records come from: a sensor, a server, or the name of a metric. It has a series for each field.
/// </summary>
internal sealed class Device(string name, int fields)
{
    // A device's first rows in the fleet's baseline are a trial. If more than a few are out of place there, its fields
    // are related in another way than the fleet's, and only its own series judge it.
    private const int TrialRows = 32;
    private const int MostMisfits = 2;

    // It may only have had a fault then, so it gets another trial after this many records.
    private const int Retrial = 4096;

    private DeviceClock clock = new();
    private int triedRows;
    private int misfits;

    public string Name => name;

    /// <summary>By field. A series is null until it has had a value.</summary>
    public SeriesProfile?[] Series { get; set; } = new SeriesProfile?[fields];

    public DeviceClock Clock => clock;

    /// <summary>The stream's position of its latest record.</summary>
    public long LastPosition { get; private set; } = -1;

    public bool IsOnTrial => triedRows < TrialRows;

    public bool IsUnlikeItsFleet => misfits > MostMisfits;

    /// <summary>About how much memory it holds.</summary>
    public long Bytes
    {
        get
        {
            var bytes = 250L + (2 * name.Length) + (8 * Series.Length);
            foreach (var series in Series)
            {
                bytes += series?.Bytes ?? 0;
            }

            return bytes;
        }
    }

    /// <summary>Counts a record that its series have learned, and notes how it fared against the fleet's baseline.</summary>
    public void Count(long position, double time, Fit fit)
    {
        LastPosition = position;
        clock.Advance(time);
        if (IsUnlikeItsFleet && clock.Records % Retrial == 0)
        {
            Retry();
        }

        if (IsOnTrial && fit != Fit.Unmeasured)
        {
            triedRows++;
            misfits += fit == Fit.Misfit ? 1 : 0;
        }
    }

    /// <summary>Puts it on trial again, as it has changed.</summary>
    public void Retry() => (triedRows, misfits) = (0, 0);

    /// <summary>Moves to other fields. Each takes the series of the old column given, or none for −1.</summary>
    public void Remap(int[] columns) => Series = Array.ConvertAll(columns, column => column < 0 ? null : Series[column]);

    public void Write(BinaryWriter writer)
    {
        clock.Write(writer);
        writer.Write(LastPosition);
        writer.Write((byte)triedRows);
        writer.Write((byte)misfits);
        foreach (var series in Series)
        {
            writer.Write(series is not null);
            series?.Write(writer);
        }
    }

    public static Device Read(BinaryReader reader, string name, int fields)
    {
        var device = new Device(name, fields)
        {
            clock = DeviceClock.Read(reader),
            LastPosition = reader.ReadInt64(),
            triedRows = reader.ReadByte(),
            misfits = reader.ReadByte(),
        };
        for (var field = 0; field < fields; field++)
        {
            device.Series[field] = reader.ReadBoolean() ? SeriesProfile.Read(reader) : null;
        }

        return device;
    }
}

/// <summary>How a row fared against the baseline. The numbers are stored.</summary>
internal enum Fit : byte
{
    Unmeasured = 0,
    Fits = 1,
    Misfit = 2,
}
