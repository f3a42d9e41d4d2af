using WfStream.Actors.Events;
using WfStream.Actors.Sinks;
using WfStream.Actors.Storage;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Publishing;

/// <summary>
/// A window as readers of the output know it: consecutive small windows of a partition, each committed as it closed,
/// with the id of the first in all of their headers, and one event. Most windows are joined to no other.
/// </summary>
/// <param name="Summary">Its event so far.</param>
/// <param name="ClosedAt">When its latest part closed.</param>
/// <param name="Rewinds">How often the partition had been rewound.</param>
internal sealed record JoinedWindow(WindowCleaned Summary, DateTimeOffset ClosedAt, int Rewinds)
{
    /// <summary>It stays well below the records of a full window.</summary>
    private const int MostRecords = 500;

    /// <summary>That of its latest part. It is null if that ended it, or if an earlier owner of the partition began it.</summary>
    public Postponement? Postponement { get; private init; }

    /// <summary>The joined window that a window is the latest part of.</summary>
    /// <param name="untold">The one before it, if that has had no event yet.</param>
    /// <param name="next">The window.</param>
    public static JoinedWindow Of(JoinedWindow? untold, CleanedWindow next)
    {
        var summary = untold?.Takes(next) == true ? untold.Summary.Join(next.Summary) : next.Summary;
        return new(summary, next.Window.ClosedAt, next.Window.Lease.Rewinds) { Postponement = next.Postponement };
    }

    /// <summary>A full window keeps its own id and event.</summary>
    public bool Takes(CleanedWindow next) => Postponement is not null
        && next.Window.ClosedBy is WindowClose.Age or WindowClose.End
        && Summary.Records + next.Verdicts.Length <= MostRecords;
}
