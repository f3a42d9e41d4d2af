using System.Collections.Concurrent;
using WfStream.Connectors.Kafka.Many;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Stages;
using WfStream.Host.Web;

namespace WfStream.Host.Monitoring;

/// <summary>The metrics and the probes of a process that cleans many topics.</summary>
internal sealed class TopicsMonitor : IDisposable
{
    private readonly MetricSet metrics = MetricSet.ForManyTopics();
    private readonly ConcurrentDictionary<string, Monitored> topics = [];

    public TopicsMonitor(ClusterStatus? cluster)
    {
        if (cluster is not null)
        {
            // The alerts tell a stage from a worker by this label.
            metrics.For(new("topic", "*")).WithCluster(cluster);
        }
    }

    /// <summary>How many topics there are to clean, once that is known.</summary>
    public int? Expected { get; set; }

    public WebRoutes[] Routes => [metrics.Routes, HealthRoutes.Of(Check)];

    /// <summary>
    /// A restart would help a stalled topic, so one is enough to fail the liveness check. One topic's trouble must not take
    /// the others out of service, so the process is ready while any topic is.
    /// </summary>
    public static Health Combine(IReadOnlyList<(string Topic, Health Health)> topics, int? expected)
    {
        string? notReady = topics.Any(each => each.Health.IsReady) || expected == 0 ? null
            : topics is [var (topic, health), ..] ? $"no topic is ready; {topic}: {health.NotReady}"
            : "it is starting";
        var stalled = topics.Where(each => !each.Health.IsLive).Select(each => $"{each.Topic}: {each.Health.Stalled}");
        return new Health(stalled.FirstOrDefault(), notReady);
    }

    /// <summary>Monitors a topic until what it returns is disposed of.</summary>
    /// <param name="topic">The input.</param>
    /// <param name="supervisor">Knows whether it has failed.</param>
    /// <param name="stage">Its stage, or null if it cannot have one.</param>
    /// <param name="stallAfter">How long its work may stand still.</param>
    public IDisposable Add(string topic, TopicSupervisor supervisor, KafkaStage? stage, TimeSpan stallAfter)
    {
        var own = metrics.For(new("topic", topic));
        own.Flag(
            "wfstream.failed", "1 while the topic's stage has failed, and is not yet at work again.", () => supervisor.Problem is not null);
        if (stage is null)
        {
            own.Flag("wfstream.ready", StageMonitor.ReadyHelp, () => false);
        }

        Func<Health> check = stage is null
            ? () => new Health(NotReady: supervisor.Problem)
            : new StageMonitor(stage, stallAfter, own, () => supervisor.Problem).Check;
        return topics[topic] = new Monitored(supervisor, check, () =>
        {
            topics.TryRemove(topic, out _);
            own.Dispose();
        });
    }

    /// <summary>Why a topic's records do not move, if it has failed or stalled.</summary>
    public string? ProblemOf(string topic) =>
        topics.TryGetValue(topic, out var found) ? found.Supervisor.Problem ?? found.Check().Stalled : null;

    public void Dispose() => metrics.Dispose();

    private Health Check()
    {
        var byName = topics.ToArray().OrderBy(each => each.Key, StringComparer.Ordinal);
        return Combine([.. byName.Select(each => (each.Key, each.Value.Check()))], Expected);
    }

    private sealed record Monitored(TopicSupervisor Supervisor, Func<Health> Check, Action End) : IDisposable
    {
        public void Dispose() => End();
    }
}
