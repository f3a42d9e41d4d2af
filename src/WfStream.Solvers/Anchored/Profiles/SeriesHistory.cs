namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>The last ten to twenty thousand values that a series has learned, and their steps, in 300 bytes.</summary>
internal struct SeriesHistory(double anchor)
{
    private const int MostValues = 20_000;
    private const double Rare = 0.995;

    // With this many moves seen, the rare step is taken to be twice what they show.
    private const double FewMoves = 30;

    // Of independent normal values, the 90th percentile of the steps is 2.33 deviations, and 0.71 of the range
    // from the 5th to the 95th percentile. A series turns serial below the first ratio, and back above the second.
    private const double StepInDeviations = 2.33;
    private const double SerialBelow = 0.45;
    private const double IndependentAbove = 0.55;

    // A smooth series' rare step is under this share of that range.
    private const double Smooth = 0.6;

    private ValueSketch values = new(anchor);
    private MagnitudeSketch moves;
    private MagnitudeSketch bends;
    private ushort steps;
    private ushort falls;

    /// <summary>Its smallest move, or infinity if it has never moved.</summary>
    public double Resolution { get; private set; } = double.PositiveInfinity;

    public readonly double Least => values.Least;

    /// <summary>The share of its values that equal the least.</summary>
    public readonly double ShareAtFloor => values.AtFloor / Math.Max(1.0, values.Total);

    public readonly double Most => values.Most;

    public readonly double LargestStep => moves.ExceededBy(0);

    /// <summary>At how many of its steps the value has changed.</summary>
    public readonly int Moves => moves.Total;

    /// <summary>The share of its steps at which the value changes.</summary>
    public readonly double Liveliness => moves.Total / Math.Max(1.0, steps);

    /// <summary>Whether it hardly ever falls, as a meter does only when it is reset.</summary>
    public readonly bool IsMeter => moves.Total >= 16 && falls <= moves.Total / 50;

    /// <summary>Whether a value lies between the least and the greatest that it has learned.</summary>
    public readonly bool HasSeen(double value) => value >= Least && value <= Most;

    public readonly double Quantile(double level) => values.Quantile(level);

    public void AddValue(double value)
    {
        values.Add(value);
        if (values.Total >= MostValues)
        {
            values.Halve();
        }
    }

    public void AddStep(double step)
    {
        moves.Add(Math.Abs(step));
        falls += (ushort)(step < 0 ? 1 : 0);
        Resolution = step != 0 && Math.Abs(step) < Resolution ? Math.Abs(step) : Resolution;
        if (++steps >= MostValues)
        {
            moves.Halve();
            bends.Halve();
            steps /= 2;
            falls /= 2;
        }
    }

    /// <summary>There is at most one for each step.</summary>
    public void AddBend(double bend) => bends.Add(Math.Abs(bend));

    public readonly SeriesStatistics Summarise(bool wasSerial)
    {
        var (low, median, high) = (Quantile(UsualRange.Tail), Quantile(0.5), Quantile(1 - UsualRange.Tail));
        var rounding = 1e-9 * Math.Abs(median);
        if (LargestStep <= rounding)
        {
            var size = UsualRange.WidthOfConstant(median);
            return new() { Usual = new(low, median, high, size), RareStep = size, RareBend = size, Noise = size };
        }

        var leeway = 1 + (FewMoves / moves.Total);
        var rareStep = Math.Max(leeway * moves.Quantile(Rare), rounding);
        var commonStep = moves.ExceededBy(steps / 10.0);
        var spread = Quantile(0.95) - Quantile(0.05);
        var isSerial = commonStep < (wasSerial ? IndependentAbove : SerialBelow) * spread;
        return new SeriesStatistics
        {
            // The range of a series that mostly stands still says little of how far it goes when it moves.
            Usual = new(low, median, high, Math.Max(high - low, Liveliness > 0.5 && !isSerial ? Resolution : rareStep)),
            RareStep = rareStep,
            RareBend = bends.Total > 0
                ? Math.Max((1 + (FewMoves / bends.Total)) * bends.Quantile(Rare), Resolution)
                : rareStep,
            Noise = Math.Max(commonStep > 0 ? commonStep / StepInDeviations : rareStep, Resolution),
            IsSerial = isSerial,
            IsSmooth = isSerial && rareStep < Smooth * spread,
        };
    }

    public readonly void Write(BinaryWriter writer)
    {
        values.Write(writer);
        moves.Write(writer);
        bends.Write(writer);
        writer.Write7BitEncodedInt(steps);
        writer.Write7BitEncodedInt(falls);
        writer.Write(Resolution);
    }

    public static SeriesHistory Read(BinaryReader reader) => new()
    {
        values = ValueSketch.Read(reader),
        moves = MagnitudeSketch.Read(reader),
        bends = MagnitudeSketch.Read(reader),
        steps = (ushort)reader.Read7BitEncodedInt(),
        falls = (ushort)reader.Read7BitEncodedInt(),
        Resolution = reader.ReadDouble(),
    };
}
