namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// What the checks read from a series' sketches. It is worked out anew each time those have grown a little.
/// </summary>
internal readonly record struct SeriesStatistics
{
    public UsualRange Usual { get; init; }

    /// <summary>The 99.5th percentile of its moves from one value to the next, and more while few have been seen.</summary>
    public double RareStep { get; init; }

    /// <summary>The same for its distances from the cubic through two neighbours on each side.</summary>
    public double RareBend { get; init; }

    /// <summary>The deviation that its values would have if each were independent of the last.</summary>
    public double Noise { get; init; }

    /// <summary>Whether a value says much about the next, as a sensor's does and a table's does not.</summary>
    public bool IsSerial { get; init; }

    /// <summary>Whether even its rare steps are small beside its range, as a physical quantity's are.</summary>
    public bool IsSmooth { get; init; }

    /// <summary>How much heavier the tail of its steps is than a normal's: 1 if no heavier.</summary>
    public double TailWeight => Math.Max(1, RareStep / (4 * Noise));

    public void Write(BinaryWriter writer)
    {
        writer.WriteAll([Usual.Low, Usual.Median, Usual.High, Usual.Width, RareStep, RareBend, Noise]);
        writer.Write(IsSerial);
        writer.Write(IsSmooth);
    }

    public static SeriesStatistics Read(BinaryReader reader) => new()
    {
        Usual = new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()),
        RareStep = reader.ReadDouble(),
        RareBend = reader.ReadDouble(),
        Noise = reader.ReadDouble(),
        IsSerial = reader.ReadBoolean(),
        IsSmooth = reader.ReadBoolean(),
    };
}
