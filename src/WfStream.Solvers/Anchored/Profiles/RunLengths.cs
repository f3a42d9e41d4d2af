namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>How long a series has held one value: now, at the value where it rests longest, and at any other.</summary>
internal struct RunLengths()
{
    // A flat line that comes back to its value within this many changes has only flickered, and is the same fault.
    private const int Recovery = 32;

    private double restingValue = double.NaN;
    private int longestAtRest;
    private int longestElsewhere;
    private bool isRejected;

    // The last run that was rejected, and how often the value has changed since.
    private double flatValue = double.NaN;
    private int flatLength;
    private int changesSinceFlat;

    /// <summary>The latest value, kept or not.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>The value of its longest harmless run.</summary>
    public readonly double RestingValue => restingValue;

    /// <summary>How many times in a row it has come.</summary>
    public int Length { get; private set; }

    /// <summary>The longest run of this value, or of its like, that is known to be harmless.</summary>
    public readonly int LongestOf(double value) => value == restingValue ? longestAtRest : longestElsewhere;

    /// <summary>How long the last flat line was, if it was at this value and the series has recovered since.</summary>
    public readonly int EarlierFlatAt(double value) => value == flatValue && changesSinceFlat >= Recovery ? flatLength : 0;

    public void Add(double value, bool isKept)
    {
        if (value != Value)
        {
            EndRun();
            (Value, Length) = (value, 0);
        }

        Length = Math.Min(Length + 1, int.MaxValue / 2);
        isRejected = !isKept;
    }

    public void Allow(int length) =>
        (longestAtRest, longestElsewhere) = (Math.Max(longestAtRest, length), Math.Max(longestElsewhere, length));

    public readonly void Write(BinaryWriter writer)
    {
        writer.WriteAll([Value, restingValue, flatValue]);
        writer.Write(isRejected);
        foreach (var count in (ReadOnlySpan<int>)[Length, longestAtRest, longestElsewhere, flatLength, changesSinceFlat])
        {
            writer.Write7BitEncodedInt(count);
        }
    }

    public static RunLengths Read(BinaryReader reader) => new()
    {
        Value = reader.ReadDouble(),
        restingValue = reader.ReadDouble(),
        flatValue = reader.ReadDouble(),
        isRejected = reader.ReadBoolean(),
        Length = reader.Read7BitEncodedInt(),
        longestAtRest = reader.Read7BitEncodedInt(),
        longestElsewhere = reader.Read7BitEncodedInt(),
        flatLength = reader.Read7BitEncodedInt(),
        changesSinceFlat = reader.Read7BitEncodedInt(),
    };

    private void EndRun()
    {
        changesSinceFlat = Math.Min(changesSinceFlat + 1, Recovery);
        if (isRejected)
        {
            if (Length > Math.Max(LongestOf(Value), EarlierFlatAt(Value)))
            {
                (flatValue, flatLength, changesSinceFlat) = (Value, Length, 0);
            }
        }
        else if (Value == restingValue)
        {
            longestAtRest = Math.Max(longestAtRest, Length);
        }
        else if (Length > longestAtRest)
        {
            (longestElsewhere, restingValue, longestAtRest) = (longestAtRest, Value, Length);
        }
        else
        {
            longestElsewhere = Math.Max(longestElsewhere, Length);
        }
    }
}
