using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;
using WfStream.Host.Settings;
using WfStream.Host.Web;

namespace WfStream.Host.Dashboard;

/// <summary>The web server, with a dashboard that follows an events topic.</summary>
internal sealed class LiveDashboard : IAsyncDisposable
{
    private readonly WebServer? server;
    private readonly EventFollower? follower;

    private LiveDashboard(WebServer? server, EventFollower? follower) => (this.server, this.follower) = (server, follower);

    /// <summary>Where it is served, or null if HTTP is off.</summary>
    public Uri? Address => server?.Address;

    /// <summary>Starts whatever <see cref="WebSettings"/> ask for, and says where it is.</summary>
    /// <param name="settings">The command's settings.</param>
    /// <param name="kafka">The cluster, which must outlive the dashboard.</param>
    /// <param name="topics">The stage's topics. They need not exist yet.</param>
    /// <param name="say">Takes a line for the operator.</param>
    /// <param name="others">What else the server serves, such as metrics.</param>
    public static async Task<LiveDashboard> StartAsync(
        SettingValues settings, KafkaCluster kafka, TopicNames topics, Action<string> say, params IReadOnlyList<WebRoutes> others)
    {
        var model = ModelFor(kafka.Connection, topics);
        var server = await ServeAsync(settings, DashboardRoutes.Of(model, settings.Get(WebSettings.Hosts)), say, others);
        bool isServed = server is not null && !settings.Get(WebSettings.NoDashboard);
        return new LiveDashboard(server, isServed ? new EventFollower(EventFeed.Of(settings, kafka, topics), model, say) : null);
    }

    /// <summary>Starts the server, with the dashboard unless that is turned off, and says where it is.</summary>
    public static async Task<WebServer?> ServeAsync(
        SettingValues settings, WebRoutes dashboard, Action<string> say, IReadOnlyList<WebRoutes> others)
    {
        bool isWanted = !settings.Get(WebSettings.NoDashboard);
        var server = await WebServer.StartAsync(settings, isWanted ? [dashboard, .. others] : others);
        if (server is not null)
        {
            say(isWanted
                ? $"Dashboard: {server.Address}{(server.IsLoopback ? "" : " (open to the network, with no login)")}"
                : $"Metrics and health checks: {server.Address}");
        }

        return server;
    }

    public static DashboardModel ModelFor(KafkaConnection connection, TopicNames topics) =>
        new(new DashboardSubject(topics.Input, Flags: FlagsFor(connection, topics)));

    /// <inheritdoc cref="EventFollower.Preview"/>
    public void Preview(KafkaStatus status, string instance) => follower?.Preview(status, instance);

    public async ValueTask DisposeAsync()
    {
        await (server?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (follower?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    /// <summary>Client properties are left out, since they may hold passwords.</summary>
    private static string FlagsFor(KafkaConnection connection, TopicNames topics)
    {
        var renamed = KafkaSettings.TopicFlags.Zip(topics.All, new TopicNames(topics.Input).All).Where(topic => topic.Second != topic.Third);
        return $"--brokers {connection.Brokers} --input {topics.Input}{string.Concat(renamed.Select(topic => $" {topic.First.Flag} {topic.Second}"))}";
    }
}
