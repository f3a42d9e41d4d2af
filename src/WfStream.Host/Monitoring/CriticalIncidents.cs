using System.Collections.Concurrent;
using WfStream.Actors.Incidents;
using WfStream.Actors.Sinks;

namespace WfStream.Host.Monitoring;

/// <summary>
/// The critical incidents of the partitions that this instance holds. A partition's next holder tells of them afresh.
/// </summary>
internal sealed class CriticalIncidents
{
    private readonly ConcurrentDictionary<string, CancellationToken> leaseEnds = [];

    public int Count => leaseEnds.Count(incident => !incident.Value.IsCancellationRequested);

    public void Add(CleanedWindow window)
    {
        foreach (var news in window.Events.OfType<IncidentEvent>())
        {
            if (news.Incident.Critical)
            {
                leaseEnds[news.Incident.Id] = window.Window.Lease.Revoked;
            }
            else
            {
                leaseEnds.TryRemove(news.Incident.Id, out _);
            }

            foreach (var ended in leaseEnds.Where(incident => incident.Value.IsCancellationRequested))
            {
                leaseEnds.TryRemove(ended);
            }
        }
    }
}
