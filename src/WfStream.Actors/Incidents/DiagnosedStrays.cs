namespace WfStream.Actors.Incidents;

/// <summary>
/// The rejections whose checks say what is wrong. Each joins the open incident of its diagnosis, or waits until there
/// are enough like it to open one. Those that wait are stored, so that a restart does not cost a fault its first records.
/// </summary>
/// <param name="open">The open incidents.</param>
/// <param name="searched">The other strays, some of which may be of the same faults.</param>
/// <param name="waiting">Those that wait already, oldest first.</param>
internal sealed class DiagnosedStrays(OpenIncidents open, SearchedStrays searched, List<Rejection> waiting)
{
    public const int Most = 64;

    /// <summary>A stray is remembered for this many records, since its device may be one of thousands that report in turn.</summary>
    private const int Memory = 100_000;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Rejection> All => waiting;

    /// <summary>Whether any has come or gone since this was last reset.</summary>
    public bool HasChanged { get; set; }

    /// <summary>Gives out the diagnosed rejections, with others of the same faults, and returns the rest.</summary>
    public List<Rejection> Assign(JudgedWindow window, List<Rejection> fresh)
    {
        Forget(stray => stray.Position < open.Position - Memory);
        var rest = new List<Rejection>();
        foreach (var rejection in fresh)
        {
            if (HomeOf(rejection) is { } home)
            {
                home.Add(rejection);
            }
            else if (rejection.IsDiagnosed && open.HasRoomForDiagnosed)
            {
                Wait(window, rejection, rest);
            }
            else
            {
                rest.Add(rejection);
            }
        }

        return rest.FindAll(rejection => !rejection.IsTaken);
    }

    public void Forget(Predicate<Rejection> isOver) => HasChanged |= waiting.RemoveAll(isOver) > 0;

    private OpenIncident? HomeOf(Rejection rejection)
    {
        OpenIncident? alike = null;
        foreach (var incident in open)
        {
            if (incident.Pattern.Likeness == Likeness.Check && incident.Pattern.Matches(rejection))
            {
                return incident;
            }

            alike ??= incident.Explains(rejection) ? incident : null;
        }

        return alike;
    }

    /// <summary>Keeps a diagnosed rejection until there are enough like it for an incident.</summary>
    /// <param name="window">Its window.</param>
    /// <param name="rejection">The rejection.</param>
    /// <param name="others">The window's earlier rejections that were not diagnosed.</param>
    private void Wait(JudgedWindow window, Rejection rejection, List<Rejection> others)
    {
        HasChanged = true;
        waiting.Add(rejection);
        waiting.RemoveRange(0, Math.Max(0, waiting.Count - Most));
        var pattern = Pattern.OfCheck(rejection);
        var run = PatternSearch.Onset(waiting.FindAll(pattern.Matches));

        // A fault may be rejected for a while before it shows its mark. The incident of those records goes on, with its id.
        var incident = open.FirstOrDefault(
            earlier => earlier.Pattern.Foreshadows(rejection) && earlier.Blames.HasGroup(rejection.Group));
        if (incident is null && run.Count < PatternSearch.LeastRepeats)
        {
            return;
        }

        if (incident is not null)
        {
            open.Give(incident, others.FindAll(other => !other.IsTaken && incident.Pattern.Matches(other)));

            // Of the fields that are stuck together, the incident keeps its own.
            pattern = incident.Pattern.Field == pattern.Field
                ? pattern
                : pattern with { Field = incident.Pattern.Field, Value = incident.Pattern.Value };
            run = waiting.FindAll(pattern.Matches);
        }

        incident ??= ForerunnerOf(rejection) ?? open.Open(window, pattern, run);
        incident.Pattern = pattern;
        Forget(pattern.Matches);
        open.Give(incident, run);
        var strays = searched.All.Concat(waiting).Concat(others);
        open.Give(incident, [.. strays.Where(stray => !stray.IsTaken && incident.Explains(stray))]);
        Forget(stray => stray.IsTaken);
    }

    /// <summary>A wide incident most of whose records are of the rejection's series, and on its side of the usual range.</summary>
    private OpenIncident? ForerunnerOf(Rejection rejection)
    {
        var alike = searched.All.Where(stray => stray.Field == rejection.Field
            && stray.Group == rejection.Group
            && stray.Reading.Side == rejection.Reading.Side);
        return CheckNames.FindsExactValues(rejection.Check)
            ? null
            : open.FirstOrDefault(incident => incident.NarrowsTo(rejection.Field, alike));
    }
}
