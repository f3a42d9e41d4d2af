using System.Collections.Concurrent;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Host.Settings;
using WfStream.Host.Web;

namespace WfStream.Host.Dashboard;

/// <summary>The dashboards of many topics, behind a list of them.</summary>
/// <param name="settings">The command's settings.</param>
/// <param name="problemOf">Tells why a topic is not being cleaned, if this process knows.</param>
internal sealed class TopicBoard(SettingValues settings, Func<string, string?> problemOf)
{
    /// <summary>Unless <c>--history</c> is given. Every topic's is read at the start, beside the stages' own work.</summary>
    private const int UsualHistory = 2000;

    private readonly ConcurrentDictionary<string, Shown> topics = [];
    private bool isServed;

    /// <summary>Starts whatever <see cref="WebSettings"/> ask for, and says where it is.</summary>
    public async Task<WebServer?> ServeAsync(Action<string> say, params IReadOnlyList<WebRoutes> others)
    {
        var routes = DashboardRoutes.OfMany(List, topic => topics.GetValueOrDefault(topic)?.Model, settings.Get(WebSettings.Hosts));
        var server = await LiveDashboard.ServeAsync(settings, routes, say, others);
        isServed = server is not null && !settings.Get(WebSettings.NoDashboard);
        return server;
    }

    /// <summary>Follows a topic's events until what it returns is disposed of. It is null if no dashboard is served.</summary>
    /// <param name="topicSettings">The topic's own settings.</param>
    /// <param name="kafka">The cluster.</param>
    /// <param name="say">Takes a line for the operator.</param>
    public IAsyncDisposable? Show(SettingValues topicSettings, KafkaCluster kafka, Action<string> say)
    {
        if (!isServed)
        {
            return null;
        }

        var names = KafkaSettings.NameTopics(topicSettings);
        var model = LiveDashboard.ModelFor(kafka.Connection, names);
        var summary = new TopicSummary(names.Input);
        var feed = EventFeed.Of(topicSettings, kafka, names) with { History = settings.Given(WebSettings.History) ?? UsualHistory };
        var follower = new EventFollower(feed, model, say, summary.Add);
        return topics[names.Input] = new Shown(model, summary, follower, () => topics.TryRemove(names.Input, out _));
    }

    /// <inheritdoc cref="EventFollower.Preview"/>
    public void Preview(string topic, KafkaStatus status, string instance) =>
        topics.GetValueOrDefault(topic)?.Follower.Preview(status, instance);

    private byte[] List(DateTimeOffset now) => TopicLine.ToJson(
        topics.Select(each => each.Value.Summary.Line(now, problemOf(each.Key) ?? each.Value.Follower.LastingProblem)), now);

    private sealed record Shown(DashboardModel Model, TopicSummary Summary, EventFollower Follower, Action Remove) : IAsyncDisposable
    {
        public ValueTask DisposeAsync()
        {
            Remove();
            return Follower.DisposeAsync();
        }
    }
}
