namespace WfStream.Accuracy.Cleaners;

/// <summary>What a cleaner made of one record.</summary>
/// <param name="IsRejected">Whether it rejected the record.</param>
/// <param name="Field">The field that it blamed most, if it names one.</param>
/// <param name="StartsRegime">Whether it reported a regime change here.</param>
internal readonly record struct Call(bool IsRejected, int? Field = null, bool StartsRegime = false);

/// <summary>The cleaners that can be scored.</summary>
internal enum CleanerKind
{
    Auto,
    Forest,
    Median,
    Neighbours,
    Hampel,
    Qartod,
}

/// <summary>Cleans one stream, window by window.</summary>
internal interface ICleaner
{
    Call[] Clean(double[][] window);
}
