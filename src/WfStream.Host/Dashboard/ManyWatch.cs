using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Many;
using WfStream.Host.Settings;
using WfStream.Host.Terminals;
using WfStream.Host.Topics;

namespace WfStream.Host.Dashboard;

/// <summary><c>watch</c> for many topics. Of a pattern's matches, it takes those that have an events topic.</summary>
internal sealed class ManyWatch(TopicSelection selection, KafkaCluster kafka, Terminal terminal)
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(5);

    private volatile bool hasFailed;

    public async Task ServeAsync(SettingValues settings)
    {
        var board = new TopicBoard(settings, problemOf: _ => null);
        await using var server = await board.ServeAsync(terminal.Error.WriteLine);
        await ForEachTopicAsync(selection.Refresh, async (topic, stop) =>
        {
            var own = selection.For(topic);
            using var clients = ClientsFor(own);
            await using var shown = board.Show(own, clients, line => terminal.Error.WriteLine($"{topic}: {line}"));
            await Pauses.WaitAsync(Timeout.InfiniteTimeSpan, stop);
        });
    }

    /// <param name="print">Prints one topic's events, and blocks.</param>
    /// <param name="follows">Whether to go on after the events that are there now.</param>
    public async Task TailAsync(Action<EventFeed, CancellationToken> print, bool follows)
    {
        await ForEachTopicAsync(follows ? selection.Refresh : null, async (topic, stop) =>
        {
            var own = selection.For(topic);
            using var clients = ClientsFor(own);
            string? told = null;
            do
            {
                try
                {
                    await Crew.OnThread(() => print(EventFeed.Of(own, clients, KafkaSettings.NameTopics(own)), stop));
                }
                catch (StageException failure)
                {
                    hasFailed = true;
                    if (failure.Message != told)
                    {
                        await terminal.Error.WriteLineAsync($"{topic}: {told = failure.Message}");
                    }
                }
            }
            while (follows && await Pauses.WaitAsync(RetryPause, stop));
        });
        if (hasFailed && !follows)
        {
            throw new StageException("The events of some topics could not be read.");
        }
    }

    /// <summary>Readers name their topic's group, so that the ACLs of a process for one topic hold.</summary>
    private KafkaCluster ClientsFor(SettingValues own) => kafka.For(KafkaSettings.ReadGroup(own), NullLogger.Instance);

    private Task ForEachTopicAsync(TimeSpan? refresh, Func<string, CancellationToken, Task> work) =>
        new TopicTasks(selection.Finder(kafka, NullLogger.Instance, onlyCleaned: true), work).RunAsync(refresh, terminal.Stopping);
}
