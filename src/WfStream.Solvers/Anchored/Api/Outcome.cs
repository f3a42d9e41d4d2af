namespace WfStream.Solvers.Anchored;

/// <summary>What an <see cref="AnchoredFilter"/> made of one record.</summary>
public enum Outcome : byte
{
    /// <summary>Kept.</summary>
    Kept,

    /// <summary>Rejected: far from every record of the baseline.</summary>
    Far,

    /// <summary>Rejected: one of a crowd that is far more frequent than the baseline allows.</summary>
    Crowd,

    /// <summary>Kept, because there is too little to compare it with.</summary>
    Unjudged,
}
