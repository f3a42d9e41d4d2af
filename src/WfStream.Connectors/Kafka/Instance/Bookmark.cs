using WfStream.Actors.Events;
using WfStream.Actors.Sinks;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>
/// An owned partition's progress, on its way from the output to the state. It changes under
/// <see cref="Ownership.Publishing"/>.
/// </summary>
/// <param name="start">Where its owner began.</param>
/// <param name="stored">What the state holds, if that needs no writing.</param>
internal sealed class Bookmark(Progress start, Progress? stored)
{
    /// <summary>After the last publication.</summary>
    public Progress Published { get; set; } = start;

    /// <summary>As far as the group is known to have committed, where offsets are committed apart from the records.</summary>
    public Progress Committed { get; set; } = start;

    public Progress? Stored { get; set; } = stored;

    /// <summary>A rewind that no published window has told of yet.</summary>
    public Rewind? Rewind { get; set; }
}

/// <summary>
/// What the first window after a rewind has to carry, so that it takes effect with that window or not at all.
/// </summary>
/// <param name="News">The event.</param>
/// <param name="Forgotten">The keys of the state that was learned from later records.</param>
internal sealed record Rewind(Degraded News, IReadOnlyList<string> Forgotten)
{
    public CleanedWindow AddTo(CleanedWindow first) => first with
    {
        Events = [News, .. first.Events],
        StateChanges =
        [
            .. Forgotten.Except(first.StateChanges.Select(change => change.Key)).Select(key => new StateEntry(key, null)),
            .. first.StateChanges,
        ],
    };
}
