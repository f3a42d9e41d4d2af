using System.Globalization;
using System.Threading.Channels;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Many;
using WfStream.Connectors.Tests.Kafka.Simulated;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class ManyTopicsTests : QuietKit
{
    private const int SideBySide = 4;

    [Fact]
    public async Task Through_crashes_and_rebalances_each_of_several_topics_has_every_record_exactly_once()
    {
        string asked = Environment.GetEnvironmentVariable("WFSTREAM_TEST_SEEDS") ?? "0";
        var simulations = Enumerable.Range(0, Math.Max(8, int.Parse(asked, CultureInfo.InvariantCulture) / 10))
            .Select(seed => new TopicsSimulation(Sys, seed))
            .ToList();

        foreach (var some in simulations.Chunk(SideBySide))
        {
            await Task.WhenAll(some.Select(simulation => Crew.OnThread(simulation.Run)));
        }

        Assert.All(simulations, simulation =>
            Assert.All(simulation.Clusters.Values, cluster => Assert.Empty(new Audit(cluster.Log, simulation.Options).Findings())));
        Assert.Contains(simulations, simulation => simulation.Crashes > 1);
        Assert.Contains(simulations, simulation => simulation.FailedAlone > 0);
        Assert.All(
            simulations.SelectMany(simulation => simulation.Problems).Where(each => each.Topic == TopicsSimulation.Missing),
            missing => Assert.Contains("does not exist", missing.Problem));
    }

    [Fact]
    public async Task A_topic_that_goes_is_stopped_alone_and_starts_again_when_it_comes_back()
    {
        var news = Channel.CreateUnbounded<string>();
        string[] topics = ["a"];
        using var stopping = new CancellationTokenSource();
        var running = new TopicTasks(_ => Volatile.Read(ref topics), WorkAsync).RunAsync(TimeSpan.FromMilliseconds(1), stopping.Token);

        Assert.Equal("+a", await AfterAsync("a"));
        Assert.Equal("+b", await AfterAsync("a", "b"));
        Assert.Equal("-a", await AfterAsync("b"));
        Assert.Equal("+a", await AfterAsync("a", "b"));
        await stopping.CancelAsync();
        await running;
        Assert.Equal(2, news.Reader.Count);

        Task<string> AfterAsync(params string[] now)
        {
            Volatile.Write(ref topics, now);
            return news.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(3));
        }

        async Task WorkAsync(string topic, CancellationToken stop)
        {
            news.Writer.TryWrite($"+{topic}");
            await Pauses.WaitAsync(Timeout.InfiniteTimeSpan, stop);
            news.Writer.TryWrite($"-{topic}");
        }
    }

    [Theory]
    [InlineData("orders.clean", "orders", true)]
    [InlineData("orders.clean", "orders.state", true)]
    [InlineData("orders.events", "orders.clean", true)]
    [InlineData("a.b.control", "a.b.rejected", true)]
    [InlineData("user.events", "user", false)]
    [InlineData("door.state", "door.control", false)]
    [InlineData("room.clean", "orders", false)]
    [InlineData("orders", "orders.clean", false)]
    public void An_output_is_known_by_its_name_and_its_company(string topic, string other, bool isOutput) =>
        Assert.Equal(isOutput, ReservedTopics.IsOutput(topic, new HashSet<string> { topic, other }));

    [Theory]
    [InlineData("__consumer_offsets", true)]
    [InlineData("_schemas", true)]
    [InlineData("app-store-changelog", true)]
    [InlineData("connect-offsets", true)]
    [InlineData("mm2-offset-syncs.east.internal", true)]
    [InlineData("disconnect-status", false)]
    [InlineData("internal.sensors", false)]
    public void Internal_topics_are_known_by_their_names(string topic, bool isInternal) =>
        Assert.Equal(isInternal, ReservedTopics.IsInternal(topic));
}
