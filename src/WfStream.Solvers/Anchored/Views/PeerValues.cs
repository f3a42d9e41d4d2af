namespace WfStream.Solvers.Anchored.Views;

/// <summary>What is known of another device's series around some row of a window. Either value may be NaN.</summary>
/// <param name="Before">Its last value before the row.</param>
/// <param name="After">Its first value from the row on.</param>
/// <param name="AsOf">
/// Null if the two are of that very time. Of a device in another partition only the latest values are known, and this
/// is the window's row that is nearest to them in time.
/// </param>
internal readonly record struct PeerValues(double Before, double After, int? AsOf = null)
{
    public static PeerValues Unknown => new(double.NaN, double.NaN);

    public double Latest => double.IsNaN(After) ? Before : After;
}

/// <summary>How far the knowledge of another device reaches, beside some moment.</summary>
internal enum Coverage
{
    /// <summary>It is from another stretch of the stream, and says nothing of this one.</summary>
    Stale,

    /// <summary>It ends a little before the moment, so more will soon be known.</summary>
    Behind,

    /// <summary>It covers the moment.</summary>
    Current,
}
