namespace WfStream.Actors.Incidents;

/// <summary>
/// The rejections whose checks do not say what is wrong. Each joins the open incident whose pattern it matches. The
/// others wait as strays, until a search finds a pattern that enough of them share. They are not stored.
/// </summary>
internal sealed class SearchedStrays(OpenIncidents open)
{
    private const int Most = OpenIncidents.MostEarlyOffsets;

    /// <summary>A stray is forgotten after this many records.</summary>
    private const int Memory = 5000;

    private readonly List<Rejection> strays = [];

    /// <summary>Oldest first. Those that a wide incident took stay too, in case a narrow pattern shows among them.</summary>
    public IReadOnlyList<Rejection> All => strays;

    /// <summary>Narrow patterns choose first, so that a stuck value is not lost among scattered spikes.</summary>
    public void Assign(JudgedWindow window, List<Rejection> fresh)
    {
        bool AnyFree() => fresh.Exists(rejection => !rejection.IsTaken);

        Forget(stray => stray.Position < open.Position - Memory || stray.Owner is { Pattern.IsDiagnosed: true });
        Join(fresh, wide: false);
        strays.AddRange(fresh.Where(rejection => !rejection.IsTaken));
        while (AnyFree() && open.HasRoomForNarrow
            && PatternSearch.Narrow(strays) is { } narrow && TryGather(window, narrow, strays))
        {
            Forget(narrow.Matches);
        }

        Join(fresh, wide: true);
        while (AnyFree() && open.HasRoomForWide)
        {
            var free = strays.FindAll(stray => !stray.IsTaken);
            if (PatternSearch.Wide(free) is not { } wide || !TryGather(window, wide, free))
            {
                break;
            }
        }

        strays.RemoveRange(0, Math.Max(0, strays.Count - Most));
    }

    public void Forget(Predicate<Rejection> isOver) => strays.RemoveAll(isOver);

    private void Join(List<Rejection> fresh, bool wide)
    {
        var searched = open.Where(incident => !incident.Pattern.IsDiagnosed && incident.Pattern.IsWide == wide);
        foreach (var incident in searched.OrderBy(incident => incident.Pattern.Likeness))
        {
            fresh.FindAll(rejection => !rejection.IsTaken && incident.Pattern.Matches(rejection)).ForEach(incident.Add);
        }
    }

    /// <summary>Gives the pattern's records to an incident, provided that this window has some of them.</summary>
    private bool TryGather(JudgedWindow window, Pattern pattern, List<Rejection> candidates)
    {
        var run = PatternSearch.Run(pattern, candidates);
        var free = run.FindAll(rejection => !rejection.IsTaken);
        if (free is [] || !open.IsFresh(free[^1]))
        {
            return false;
        }

        if (open.FirstOrDefault(incident => incident.NarrowsTo(pattern.Field, run)) is not { } wide)
        {
            return open.TryOpen(window, pattern, free);
        }

        wide.Pattern = pattern;
        open.Give(wide, free.FindAll(open.IsFresh));
        return true;
    }
}
