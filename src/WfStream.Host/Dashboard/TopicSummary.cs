using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;

namespace WfStream.Host.Dashboard;

/// <summary>One topic's line in the list of topics, from its events. It is bounded, and safe for threads.</summary>
internal sealed class TopicSummary(string name)
{
    private const int RecentMinutes = 10;

    private readonly Lock gate = new();
    private readonly IncidentList incidents = new(keepsLargest: false);
    private readonly SortedList<long, (long Records, long Rejected)> minutes = [];
    private readonly Dictionary<int, long> lags = [];
    private (DateTimeOffset Time, bool IsWarmingUp, bool IsShadow)? latest;
    private (DateTimeOffset Time, string? Failure) lastSignOfLife;

    public void Add(EventEnvelope envelope)
    {
        lock (gate)
        {
            switch (envelope.Data)
            {
                case WindowCleaned window:
                    AddWindow(envelope.Time, window);
                    break;
                case IncidentEvent news:
                    incidents.Add(news);
                    break;
                case Degraded { Cause: DegradedCauses.Rewound } when envelope.Partition is { } rewound:
                    incidents.CloseAll(rewound);
                    break;
                case Lifecycle { Phase: LifecyclePhase.Stopped, Detail: not null } failed:
                    NoteSignOfLife(envelope.Time, failed.Describe());
                    break;
                case Lifecycle { Phase: LifecyclePhase.Assigned }:
                    NoteSignOfLife(envelope.Time, failure: null);
                    break;
                default:
                    break;
            }
        }
    }

    /// <param name="now">The end of the recent minutes.</param>
    /// <param name="problem">What is known to be wrong with the topic, other than from its events.</param>
    public TopicLine Line(DateTimeOffset now, string? problem)
    {
        lock (gate)
        {
            var recent = minutes.Where(minute => minute.Key > MinuteOf(now) - RecentMinutes).Select(minute => minute.Value).ToList();
            var worst = incidents.Open.MaxBy(incident => (incident.Critical, incident.Rejected));
            return new TopicLine(name, problem ?? lastSignOfLife.Failure)
            {
                HasOpenIncident = worst is not null,
                IsCritical = worst?.Critical ?? false,
                WorstIncident = worst?.Summary.Replace($" [{worst.Check}]", "", StringComparison.Ordinal),
                Records = recent.Sum(minute => minute.Records),
                Rejected = recent.Sum(minute => minute.Rejected),
                Lag = lags.Values.Sum(lag => (double)lag),
                LastWindow = latest?.Time,
                IsWarmingUp = latest?.IsWarmingUp ?? false,
                IsShadow = latest?.IsShadow ?? false,
            };
        }
    }

    private static long MinuteOf(DateTimeOffset time) => time.ToUnixTimeSeconds() / 60;

    private void AddWindow(DateTimeOffset time, WindowCleaned window)
    {
        var (records, rejected) = minutes.GetValueOrDefault(MinuteOf(time));
        minutes[MinuteOf(time)] = (records + window.Records, rejected + window.Rejected);
        if (minutes.Count > 2 * RecentMinutes)
        {
            minutes.RemoveAt(0);
        }

        lags[window.Partition] = window.Lag ?? 0;
        latest = time < latest?.Time ? latest : (time, window.WarmingUp, window.Shadow);
        NoteSignOfLife(time, failure: null);
    }

    private void NoteSignOfLife(DateTimeOffset time, string? failure) =>
        lastSignOfLife = time < lastSignOfLife.Time ? lastSignOfLife : (time, failure);
}
