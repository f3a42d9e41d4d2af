using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Publishing;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;

namespace WfStream.Host.Dashboard;

/// <summary>
/// Fills a dashboard from its events topic until it is disposed of. A topic that is missing or forbidden is no reason
/// to stop cleaning: the page says so, until it is put right.
/// </summary>
internal sealed class EventFollower : IAsyncDisposable
{
    /// <summary>A stage that is just starting has yet to create its topics.</summary>
    private const int QuietRetries = 5;

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource stopping = new();
    private readonly DashboardModel model;
    private readonly Action<EventEnvelope>? alsoTell;
    private readonly Previews previews = new();
    private readonly Task following;
    private volatile int failures;

    /// <param name="feed">The events.</param>
    /// <param name="model">The dashboard.</param>
    /// <param name="say">Takes a line for the operator.</param>
    /// <param name="alsoTell">Hears of each event too.</param>
    public EventFollower(EventFeed feed, DashboardModel model, Action<string> say, Action<EventEnvelope>? alsoTell = null)
    {
        (this.model, this.alsoTell) = (model, alsoTell);
        following = Crew.OnThread(() => Follow(feed, say));
    }

    /// <summary>Why there are no events, once it is more than a start's delay.</summary>
    public string? LastingProblem => failures >= QuietRetries ? model.Problem : null;

    /// <summary>Shows at once what a stage in this process has committed, where its events have to wait.</summary>
    public void Preview(KafkaStatus status, string instance) => status.Committed += (window, _) =>
    {
        if (window.Postponement is not null && previews.Add(window.Summary))
        {
            var envelope = EventEnvelope.Of(window, instance).Last();
            Tell(envelope with { Id = $"{envelope.Id}/part" });
        }

        foreach (var owed in EventEnvelope.OfOwed(window))
        {
            Tell(owed with { Instance = instance });
        }
    };

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await following;
        stopping.Dispose();
    }

    private void Tell(EventEnvelope envelope)
    {
        model.Add(envelope);
        alsoTell?.Invoke(envelope);
    }

    private void Follow(EventFeed feed, Action<string> say)
    {
        do
        {
            try
            {
                foreach (var envelope in feed.Read(stopping.Token))
                {
                    model.Problem = null;
                    if (envelope is not null)
                    {
                        Tell(envelope.Data is WindowCleaned told ? envelope with { Data = previews.RestOf(told) } : envelope);
                    }
                }
            }
            catch (StageException failure)
            {
                model.Problem = failure.Message;
                if (++failures == QuietRetries)
                {
                    say($"The dashboard has no events, and keeps trying. {failure.Message}");
                }
            }
        }
        while (!stopping.Token.WaitHandle.WaitOne(RetryPause));
    }
}
