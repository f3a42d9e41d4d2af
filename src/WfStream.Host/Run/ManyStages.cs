using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Solving;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Many;
using WfStream.Connectors.Kafka.Options;
using WfStream.Host.Dashboard;
using WfStream.Host.Monitoring;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Host.Topics;

namespace WfStream.Host.Run;

/// <summary>
/// Cleans many topics. Each has the stage that a process of its own would run, with the same group and state.
/// They share the actor system, the workers and the web server.
/// </summary>
internal sealed class ManyStages(TopicSelection selection, SettingValues values, ILogger log)
{
    private const int MostNamesInALine = 10;

    private readonly bool untilEnd = values.Get(DeliverySettings.UntilEnd);
    private readonly ConcurrentDictionary<string, bool> unfinished = [];
    private bool hasLooked;

    public async Task RunAsync(Action<Uri>? serving, CancellationToken stopping)
    {
        var solving = CheckSettings();
        var borrowing = ClusterSettings.ForStage(values, log);
        using var monitor = new TopicsMonitor(borrowing?.Status);
        using var kafka = KafkaCluster.Connect(KafkaSettings.ReadSharedConnection(values), log);
        var board = new TopicBoard(values, monitor.ProblemOf);
        await using var server = await board.ServeAsync(line => log.Say(LogLevel.Information, line), monitor.Routes);
        if (server is not null)
        {
            serving?.Invoke(server.Address);
        }

        KafkaStage.WarnIfEmbedded(kafka, log);
        await using var engine = new Engine(solving);
        await engine.BorrowAsync(borrowing);
        var find = selection.Finder(kafka, log);
        await new TopicTasks(token => NoteFound(find(token), monitor), CleanAsync).RunAsync(untilEnd ? null : selection.Refresh, stopping);
        if (!unfinished.IsEmpty)
        {
            throw new StageException($"Cleaning failed for {Names(unfinished.Keys)}. The log says why.");
        }

        async Task CleanAsync(string topic, CancellationToken stop)
        {
            var (settings, topicLog) = (selection.For(topic), new TopicLog(log, topic));
            var supervisor = new TopicSupervisor(topicLog) { Retries = !untilEnd };
            var stage = TryRead(settings, supervisor, topicLog);
            using var clients = kafka.For(KafkaSettings.ReadGroup(settings), topicLog);
            using var monitored = monitor.Add(topic, supervisor, stage, settings.Get(StageMonitor.StallAfter));
            await using var shown = board.Show(settings, clients, line => topicLog.Say(LogLevel.Information, line));
            if (stage is not null)
            {
                var tally = new RunTally(stage.Options, stage.Status);
                stage.Status.Committed += (window, _) => tally.Add(window);
                bool isWell = await supervisor.RunAsync(() => (stage with { Engine = engine }).RunAsync(clients, stop), stage.Status, stop);
                topicLog.Say(stage.Status.LastPoll is null ? LogLevel.Debug : LogLevel.Information, tally.Describe());

                // The drain of a topic that has been deleted may well fail.
                if (!isWell && (untilEnd || stopping.IsCancellationRequested))
                {
                    unfinished[topic] = true;
                }
            }
            else if (untilEnd)
            {
                unfinished[topic] = true;
            }
            else
            {
                await Pauses.WaitAsync(Timeout.InfiniteTimeSpan, stop);
            }
        }
    }

    private static string Names(IEnumerable<string> topics) => Words.List([.. topics.Order(StringComparer.Ordinal)], MostNamesInALine);

    /// <summary>Null if the settings do not fit a topic that a pattern has found, as when a contract has nothing for it.</summary>
    private static KafkaStage? TryRead(SettingValues settings, TopicSupervisor supervisor, ILogger topicLog)
    {
        try
        {
            var stage = KafkaStage.Read(settings, topicLog);
            return stage with { Options = WithOwnInstance(stage.Options) };
        }
        catch (StageException failure)
        {
            supervisor.Report(failure, willRetry: false);
            return null;
        }
    }

    /// <summary>The transactional id is the group and the instance, so stages that share both would fence each other.</summary>
    private static KafkaOptions WithOwnInstance(KafkaOptions options) => options.Group == KafkaOptions.UsualGroup(options.Topics.Input)
        ? options
        : options with
        {
            GeneratedName = $"{options.GeneratedName}.{options.Topics.Input}",
            InstanceName = options.InstanceName is { } name ? $"{name}.{options.Topics.Input}" : null,
        };

    /// <summary>What can be known to be wrong stops the command before any topic is touched.</summary>
    private SolvingOptions CheckSettings()
    {
        foreach (string topic in selection.Named)
        {
            try
            {
                KafkaStage.Read(selection.For(topic), NullLogger.Instance);
            }
            catch (SettingException wrong)
            {
                throw new SettingException($"For {topic}: {wrong.Message}");
            }
        }

        // Which of a contract's objects holds depends on the topic's name.
        if (selection.Refresh is not null && !values.IsSet(RuleSettings.Contract))
        {
            KafkaStage.Read(selection.For("topic"), NullLogger.Instance);
        }

        // Two members of a group with one static id would fence each other.
        string[] topics = selection.Refresh is null ? [.. selection.Named] : [.. selection.Named, "one", "another"];
        bool sharesGroup = topics.Distinct().CountBy(topic => KafkaSettings.ReadGroup(selection.For(topic))).Any(group => group.Value > 1);
        if (sharesGroup && values.Get(KafkaSettings.Properties).ContainsKey("group.instance.id"))
        {
            throw new SettingException("-X group.instance.id needs a group for each topic, such as --group 'cleaning.{input}'.");
        }

        if (selection.Unused is [_, ..] unused)
        {
            log.Say(LogLevel.Warning, $"The settings for {Names(unused)} are not used: no input has that name.");
        }

        return new() { Workers = values.Given(PipelineSettings.Workers) ?? Environment.ProcessorCount };
    }

    private IReadOnlyList<string> NoteFound(IReadOnlyList<string> topics, TopicsMonitor monitor)
    {
        monitor.Expected = topics.Count;
        if (!hasLooked && topics.Count > 0)
        {
            log.Say(LogLevel.Information, $"Cleaning {Names(topics)}.");
        }
        else if (!hasLooked)
        {
            string none = $"No topic to clean matches {KafkaSettings.InputPattern.Flag}, which must match a whole name.";
            log.Say(LogLevel.Warning, untilEnd ? throw new StageException(none) : $"{none} Waiting for one.");
        }

        hasLooked = true;
        return topics;
    }
}
