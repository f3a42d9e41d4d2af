using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Many;

/// <summary>Keeps one task running for each topic of a set that may change.</summary>
/// <param name="find">Gives the topics that are wanted now. It may block.</param>
/// <param name="work">Serves one topic, until its token is signalled.</param>
internal sealed class TopicTasks(
    Func<CancellationToken, IReadOnlyList<string>> find, Func<string, CancellationToken, Task> work)
{
    private readonly Dictionary<string, (Task Work, CancellationTokenSource Stop)> started = [];

    /// <summary>Ends when all the tasks have. A topic that is no longer wanted is stopped, and may come back.</summary>
    /// <param name="refresh">The time between looks at the set, or null to look once.</param>
    /// <param name="stopping">Stops every task.</param>
    public async Task RunAsync(TimeSpan? refresh, CancellationToken stopping)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        try
        {
            do
            {
                var wanted = await Crew.OnThread(() => find(stopping));
                await StopOthersAsync(wanted);
                foreach (string topic in wanted.Where(topic => !started.ContainsKey(topic) && !stopping.IsCancellationRequested))
                {
                    var stop = CancellationTokenSource.CreateLinkedTokenSource(ending.Token);
                    started[topic] = (Task.Run(() => work(topic, stop.Token), CancellationToken.None), stop);
                }
            }
            while (refresh is { } pause && await Pauses.WaitAsync(pause, stopping));
        }
        catch
        {
            await ending.CancelAsync();
            throw;
        }
        finally
        {
            await Task.WhenAll(started.Values.Select(each => each.Work));
            started.Values.ToList().ForEach(each => each.Stop.Dispose());
        }
    }

    /// <summary>It does not wait for a drain, which would keep new topics waiting too.</summary>
    private async Task StopOthersAsync(IReadOnlyList<string> wanted)
    {
        foreach (var (topic, (task, stop)) in started.ToList())
        {
            if (!wanted.Contains(topic))
            {
                await stop.CancelAsync();
            }

            if (task.IsFaulted || (task.IsCompleted && stop.IsCancellationRequested))
            {
                started.Remove(topic);
                stop.Dispose();
                await task;
            }
        }
    }
}
