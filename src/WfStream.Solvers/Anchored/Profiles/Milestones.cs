namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// What seldom happens to a series, as <see cref="SeriesProfile"/> describes it. Most series share <see cref="None"/>,
/// which spares a large fleet some of its memory.
/// </summary>
internal sealed record Milestones(
    bool IsSeeded,
    double EarlierLevel,
    double ChangedTo,
    long ChangedAt,
    SeriesProfile? BeforeChange,
    SeriesProfile? BeforeAcceptance)
{
    public static Milestones None { get; } = new(false, double.NaN, 0, 0, null, null);

    /// <summary>The shared one, if this is equal to it.</summary>
    public Milestones OrNone() => this == None ? None : this;
}
