using WfStream.Actors.Sinks;

namespace WfStream.Actors.Publishing;

/// <summary>What a partition's published windows have yet to tell. A later window tells it, or else the sink does.</summary>
/// <param name="Untold">The joined window that has had no event yet. It is stored, since its counts must not be lost.</param>
/// <param name="Owed">News of incidents. It is not stored, since their next events have all of it.</param>
/// <param name="OwedAt">When that news is due.</param>
internal readonly record struct Arrears(
    JoinedWindow? Untold, IReadOnlyList<EventEnvelope>? Owed = null, DateTimeOffset OwedAt = default)
{
    /// <summary>What is left to tell once the partition's next window is published.</summary>
    public Arrears After(CleanedWindow next) => new(
        next.Postponement is null ? null : JoinedWindow.Of(Untold, next),
        next.Owed is null ? null : [.. EventEnvelope.OfOwed(next)],
        next.Owed?.Due ?? default);

    /// <summary>What may still wait, in a partition that is idle.</summary>
    /// <param name="now">The time.</param>
    /// <param name="isLast">Whether the instance is stopping, so that no window will end the joined one.</param>
    public Arrears At(DateTimeOffset now, bool isLast) =>
        new(!isLast && now < Untold?.Postponement?.Until ? Untold : null, now < OwedAt ? Owed : null, OwedAt);
}
