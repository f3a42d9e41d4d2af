using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Actors.State;
using WfStream.Actors.Storage;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Judging;

/// <summary>What a lease carries from window to window, and from its predecessor: the fields, the baselines and the open incidents.</summary>
internal sealed class PartitionMemory
{
    private readonly PartitionLease lease;
    private readonly JudgingOptions options;
    private readonly int workers;
    private readonly PartitionState state;
    private readonly List<StreamEvent> news = [];
    private readonly WindowJoining? joining;
    private FieldChoice? fields;
    private FieldChoice? fieldsOfMethod;
    private IMethod? method;

    public PartitionMemory(PartitionLease lease, PipelineOptions options)
    {
        (this.lease, this.options, workers) = (lease, options.Judging, options.Solving.Workers);
        state = new PartitionState(lease, options.StoresState);
        joining = options is { Joining: { } joined, Windows.Age: { } maxWait } ? new WindowJoining(joined, maxWait) : null;
        if (state.HasLostChanges)
        {
            news.Add(new Degraded(
                DegradedCauses.StateCorrupt, "The stored log of the latest windows was corrupt. What they taught is lost."));
        }

        StoredFields = Restore(StateKeys.Fields, "choice of fields", State.StoredFields.Read)
            ?? (state.SharedFields is { } shared ? State.StoredFields.Read(shared.Payload) : null);
        IncidentTracker Track(byte[]? stored) => new(lease.Partition, options.Shadow, stored, lease.Board);
        Incidents = Restore(StateKeys.Incidents, "list of open incidents", Track) ?? Track(null);
        Checks = options.Judging.Trimming is null ? new RecordChecks(state, news) : null;
    }

    public FieldChoice? StoredFields { get; }

    public IncidentTracker Incidents { get; }

    /// <summary>The checks of text, time and repeats. Only the default mode has them.</summary>
    public RecordChecks? Checks { get; }

    /// <summary>Turns to the next window.</summary>
    public void Advance(Window window) => state.Advance(window.FirstOffset, window.NextOffset, mayPostpone: joining is not null);

    /// <summary>
    /// The method for these fields. It takes over what the method for the last fields knew, as far as that still holds.
    /// </summary>
    public IMethod MethodFor(FieldChoice choice)
    {
        if (choice.JudgesAnything && !ReferenceEquals(choice, fields))
        {
            Adopt(choice);
        }

        // With no number there is nothing for a method to judge, and no reason to disturb what is stored.
        if (choice.Names.Count == 0)
        {
            return new TrimmingMethod(options.Trimming ?? new(), [], lease.Revoked);
        }

        if (method is null || !choice.HasBaselinesOf(fieldsOfMethod))
        {
            method = options.Trimming is { } trimming
                ? new TrimmingMethod(trimming with { Threads = workers }, choice.Names, lease.Revoked)
                : AnchoredMethod.Open(options, choice, state, lease, previous: method);
            fieldsOfMethod = choice;
        }

        return method;
    }

    /// <summary>What restoring and choosing fields have to tell since the last call.</summary>
    public StreamEvent[] TakeNews()
    {
        StreamEvent[] taken = [.. news];
        news.Clear();
        return taken;
    }

    /// <summary>Gives a window the changes of state that are to be committed with it, and says what may wait.</summary>
    public CleanedWindow AddChanges(CleanedWindow cleaned)
    {
        string? urgent = Incidents.MustBeSaved ? StateKeys.Incidents : null;
        if (state.IsKept && Incidents.SaveIfChanged() is { } incidents)
        {
            state.Put(StateKeys.Incidents, incidents);
        }

        if (joining?.Postpone(cleaned.Window, cleaned.Summary.Bytes) is not { } until)
        {
            return cleaned with { StateChanges = state.TakeChanges() };
        }

        // A check's note of a series may be all that holds a fault, so it is stored with the fault's incident.
        // An error code is known again by its value.
        bool holdsNewFault = cleaned.Events.Any(news => news
            is IncidentOpened { Incident.Check: not CheckNames.ErrorCode }
            or IncidentUpdated { TurnedCritical: true });
        var (now, later) = holdsNewFault ? (state.TakeChanges(), () => []) : state.PostponeChanges(urgent);
        return cleaned with { StateChanges = now, Postponement = new Postponement(until, later) };
    }

    private void Adopt(FieldChoice choice)
    {
        fields = choice;
        news.Add(FieldsChosen.Of(choice));
        if (state.IsKept)
        {
            state.Put(StateKeys.Fields, State.StoredFields.Write(choice));
        }
    }

    private T? Restore<T>(string key, string what, Func<byte[], T?> read)
        where T : class
    {
        if (state.Take(key) is not [var (_, stored), ..])
        {
            return null;
        }

        try
        {
            return (stored is null ? null : read(stored.Payload)) ?? throw new InvalidDataException();
        }
        catch (InvalidDataException)
        {
            news.Add(new Degraded(DegradedCauses.StateCorrupt, $"The stored {what} was corrupt, and is made anew."));
            state.Delete(key);
            return null;
        }
    }
}
