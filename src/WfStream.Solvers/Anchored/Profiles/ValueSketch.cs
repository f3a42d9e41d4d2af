namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>The distribution of a series' values, as their distances above and below an early median.</summary>
internal struct ValueSketch(double anchor)
{
    private readonly double anchor = anchor;
    private MagnitudeSketch above;
    private MagnitudeSketch below;
    private ushort atAnchor;

    public double Least { get; private set; } = anchor;

    /// <summary>How many values equal <see cref="Least"/>.</summary>
    public ushort AtFloor { get; private set; }

    public double Most { get; private set; } = anchor;

    public readonly int Total => above.Total + below.Total + atAnchor;

    public void Add(double value)
    {
        AtFloor = (ushort)(value < Least ? 1 : value == Least ? AtFloor + 1 : AtFloor);
        if (value > anchor)
        {
            above.Add(value - anchor);
            Most = Math.Max(Most, value);
        }
        else if (value < anchor)
        {
            below.Add(anchor - value);
            Least = Math.Min(Least, value);
        }
        else
        {
            atAnchor++;
        }
    }

    public readonly double Quantile(double level)
    {
        var (smaller, larger) = (level * Total, (1 - level) * Total);
        var value = smaller < below.Total ? anchor - below.ExceededBy(smaller) : anchor + above.ExceededBy(larger);
        return Math.Min(Math.Max(value, Least), Most);
    }

    /// <summary>Halves the weight of the past.</summary>
    public void Halve()
    {
        above.Halve();
        below.Halve();
        atAnchor /= 2;
        AtFloor /= 2;
        (Least, Most) = (AtFloor > 0 ? Least : Quantile(0), Quantile(1));
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.WriteAll([anchor, Least, Most]);
        writer.Write7BitEncodedInt(atAnchor);
        writer.Write7BitEncodedInt(AtFloor);
        above.Write(writer);
        below.Write(writer);
    }

    public static ValueSketch Read(BinaryReader reader) => new(reader.ReadDouble())
    {
        Least = reader.ReadDouble(),
        Most = reader.ReadDouble(),
        atAnchor = (ushort)reader.Read7BitEncodedInt(),
        AtFloor = (ushort)reader.Read7BitEncodedInt(),
        above = MagnitudeSketch.Read(reader),
        below = MagnitudeSketch.Read(reader),
    };
}
