using WfStream.Actors.Events;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sources;

namespace WfStream.Actors.Incidents;

/// <summary>
/// Gathers one partition's rejections into incidents, and tells of them. The diagnosed rejections are given out first,
/// then the others. In a topic of several partitions, the strays that are left count together with theirs, and each
/// incident is a part of a fault of the whole topic.
/// </summary>
internal sealed class IncidentTracker
{
    private readonly PartitionId partition;
    private readonly bool shadow;
    private readonly OpenIncidents open;
    private readonly DiagnosedStrays diagnosed;
    private readonly SearchedStrays searched;
    private readonly RecentRecords recent = new();
    private readonly EmptyFields emptyFields;
    private readonly TopicFaults? topicFaults;
    private double timeReached = double.NaN;
    private bool hasAged;
    private bool hasGrownOrTold;

    /// <summary>Starts afresh, or from what <see cref="SaveIfChanged"/> gave.</summary>
    /// <exception cref="InvalidDataException">The stored bytes make no sense.</exception>
    public IncidentTracker(PartitionId partition, bool shadow = false, byte[]? stored = null, TopicBoard? board = null)
    {
        (this.partition, this.shadow) = (partition, shadow);
        var (incidents, waiting) = stored is null ? ([], []) : IncidentState.Read(stored);
        open = new OpenIncidents(partition, incidents);
        searched = new SearchedStrays(open);
        diagnosed = new DiagnosedStrays(open, searched, waiting);
        emptyFields = new EmptyFields(open);
        topicFaults = board is null ? null : new TopicFaults(partition, board);
    }

    /// <summary>
    /// Whether what is unsaved must be committed with its window, since it accounts for records or for events.
    /// Otherwise the incidents have only grown older.
    /// </summary>
    public bool MustBeSaved => hasGrownOrTold || diagnosed.HasChanged;

    private TopicFaults? Topic => topicFaults is { IsShared: true } ? topicFaults : null;

    /// <summary>Stamps the window's verdicts with their incidents, and returns the news.</summary>
    public IReadOnlyList<StreamEvent> Observe(JudgedWindow window)
    {
        var fresh = Rejection.In(window, open.Position, timeReached);
        if (fresh.Count > 0)
        {
            searched.Assign(window, diagnosed.Assign(window, fresh));
        }

        if (Topic is { } topic)
        {
            topic.Begin(window.Window, fresh);
            AssignByTopic(window, topic);
        }

        foreach (var member in fresh.Where(rejection => rejection.IsTaken))
        {
            window.Verdicts[member.Row] = window.Verdicts[member.Row] with { Incident = member.Owner!.Id };
        }

        fresh.AddRange(emptyFields.Assign(window, open.Position));
        hasAged |= open.Count > 0;
        var events = Report(window, fresh);
        hasGrownOrTold |= events.Count > 0 || fresh.Exists(rejection => rejection.IsTaken);
        Topic?.Post(open);
        recent.Add(window);
        timeReached = window.TimeOf(window.Verdicts.Length - 1) is not double.NaN and var time ? time : timeReached;
        open.Position += window.Verdicts.Length;
        return events;
    }

    /// <summary>The incidents that have grown since their latest events, if any have. They are not told before a time.</summary>
    public OwedNews? Owed(DateTimeOffset now, DateTimeOffset earliest)
    {
        var grown = open.Where(incident => incident.Rejected > incident.Reported).ToList();
        return grown is [] ? null : new OwedNews(
            grown.Select(incident => incident.NewsDue(now)).Append(earliest).Max(),
            [.. grown.Select(incident => new IncidentUpdated(Describe(incident)))]);
    }

    /// <summary>
    /// Closes every incident, for a stream that has ended for good. A partition that only changes hands keeps them open.
    /// </summary>
    public IReadOnlyList<StreamEvent> CloseAll()
    {
        hasGrownOrTold |= open.Count > 0;
        return open.ToList().ConvertAll(Close);
    }

    /// <summary>The open incidents and the diagnosed strays, or null if they are as they were at the last call.</summary>
    public byte[]? SaveIfChanged()
    {
        byte[]? bytes = hasAged || MustBeSaved ? IncidentState.Write([.. open], diagnosed.All, open.Position) : null;
        (hasAged, hasGrownOrTold, diagnosed.HasChanged) = (false, false, false);
        return bytes;
    }

    /// <summary>Gives incidents to the strays that are too few here, and enough with those of the other partitions.</summary>
    private void AssignByTopic(JudgedWindow window, TopicFaults topic)
    {
        var free = diagnosed.All.Concat(searched.All).Where(stray => !stray.IsTaken && topic.IsRecent(stray)).ToList();
        foreach (var stray in free.DistinctBy(stray => (Signature.PatternOf(stray), stray.Reading.Value)))
        {
            if (stray.IsTaken || topic.PatternOf(stray) is not { } pattern)
            {
                continue;
            }

            var run = free.FindAll(each => !each.IsTaken && pattern.Matches(each));
            if (run.Count > 0 && open.TryOpen(window, pattern, run))
            {
                diagnosed.Forget(each => each.IsTaken);
                searched.Forget(each => !pattern.IsWide && run.Contains(each));
            }
        }
    }

    private List<StreamEvent> Report(JudgedWindow window, List<Rejection> fresh)
    {
        var events = new List<StreamEvent>();
        foreach (var incident in open.ToArray())
        {
            bool isNew = incident.Reported == 0;
            bool hasMoved = Topic?.Place(incident, open) == true;
            var members = fresh.FindAll(rejection => rejection.Owner == incident);
            if (incident.Advance(window, members, open.Position, recent) || hasMoved)
            {
                var told = Describe(incident);
                events.Add(isNew ? new IncidentOpened(told) : new IncidentUpdated(told, incident.HasTurnedCritical));
            }

            if (incident.IsOverAt(open.Position + window.Verdicts.Length))
            {
                events.Add(Close(incident));
            }
        }

        return events;
    }

    private IncidentClosed Close(OpenIncident incident)
    {
        var closed = new IncidentClosed(Describe(incident) with { Critical = false });
        open.Close(incident);
        searched.Forget(stray => stray.Owner == incident);
        return closed;
    }

    /// <summary>Evidence is most of an event's size, and a fault needs it only once.</summary>
    private Incident Describe(OpenIncident incident)
    {
        var full = incident.Describe(partition.Number, shadow) with { Fault = incident.Fault?.Id };
        return incident.IsMinor ? full with { Histogram = null, Scatter = null, Series = null, Samples = null } : full;
    }
}
