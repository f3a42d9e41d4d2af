using WfStream.Actors.Events;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Sinks;

/// <summary>Everything that one window produces. A transactional sink commits it whole or not at all.</summary>
/// <param name="Window">The records.</param>
/// <param name="Verdicts">One for each record, in order.</param>
/// <param name="Events">What happened, ending with the window's own event.</param>
/// <param name="StateChanges">The entries of the partition's state that the window changed.</param>
/// <param name="Labels">The decoder's known answers, if it has any.</param>
internal sealed record CleanedWindow(
    Window Window,
    ReadOnlyMemory<Verdict> Verdicts,
    IReadOnlyList<StreamEvent> Events,
    IReadOnlyList<StateEntry> StateChanges,
    bool?[]? Labels = null)
{
    /// <summary>
    /// By a rejected record's place in the window, its value without the fields that its explanation calls blanked.
    /// That goes to the clean output.
    /// </summary>
    public IReadOnlyDictionary<int, byte[]>? Blanks { get; init; }

    /// <summary>Set if its event, and what it has learned, may wait for the partition's next windows.</summary>
    public Postponement? Postponement { get; init; }

    /// <summary>Set if incidents have grown since their latest events, and the partition may be falling idle.</summary>
    public OwedNews? Owed { get; init; }

    public WindowCleaned Summary => (WindowCleaned)Events[^1];

    /// <summary>The size of its records and its changes of state.</summary>
    public long Bytes => Events.OfType<WindowCleaned>().Sum(summary => summary.Bytes) + StateChanges.Sum(change => (long)(change.Value?.Length ?? 0));
}
