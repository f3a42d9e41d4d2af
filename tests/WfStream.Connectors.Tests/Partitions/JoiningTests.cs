using System.Text;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Judging;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Sink;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Connectors.Tests.Kafka.Simulated;

namespace WfStream.Connectors.Tests.Partitions;

public sealed class JoiningTests : QuietKit
{
    /// <summary>Twelve partitions then wait as long as a hundred do by default: a minute.</summary>
    private static readonly JoiningOptions ByTheMinute = new() { FreePartitions = 1 };

    private readonly List<Outgoing> sent = [];

    private List<EventEnvelope> Told => [.. sent.Where(message => message.To.Topic == "events").Select(message => EventJson.Read(message.Value)!)];

    [Fact]
    public async Task Each_id_in_a_header_has_one_event_that_counts_its_records_and_comes_within_a_minute()
    {
        var topic = await RunAsync(ByTheMinute, 300, Faulty);

        var arrears = Publish(topic.Windows.Where(window => window.Window.Partition.Number == 7));
        Write(arrears, [], arrears.At(default, isLast: true));

        var windows = Told.Select(envelope => envelope.Data).OfType<WindowCleaned>().ToList();
        var headers = sent.Where(message => message.To.Topic is "clean" or "rejected").GroupBy(
            message => Encoding.UTF8.GetString(message.Headers!.GetLastBytes(StageHeaders.Window)),
            (id, records) => (id, records.Count(), records.Count(record => record.To.Topic == "rejected")));
        Assert.Equal(headers, windows.Select(window => (window.Window, window.Records, window.Rejected)));
        Assert.Equal([0, .. windows.Select(window => window.LastOffset + 1)], [.. windows.Select(window => window.FirstOffset), 300]);
        Assert.All(windows, window => Assert.Equal(window.Rejected, window.Measures!.Fields.Sum(field => field.Rejected)));
        Assert.InRange(windows.Count, 5, 6);
        Assert.All(windows, window => Assert.InRange(window.Parts ?? 1, 1, 13));
    }

    [Fact]
    public async Task A_topic_of_few_partitions_joins_nothing()
    {
        var topic = await RunAsync(new() { FreePartitions = SteppedTopic.Partitions }, 30, Faulty);

        Assert.All(topic.Windows, window => Assert.Null(window.Postponement));
    }

    [Fact]
    public async Task Joined_windows_store_less_than_half_as_much_and_change_no_verdict()
    {
        static long Stored(SteppedTopic topic) => topic.Windows.Sum(window => window.StateChanges.Sum(change => change.Value?.Length ?? 0));
        var (joined, apart) = (await RunAsync(ByTheMinute, 180, Faulty), await RunAsync(null, 180, Faulty));

        Assert.InRange(Stored(joined), 1, Stored(apart) / 2);
        Assert.Equal(Verdicts(apart), Verdicts(joined));
    }

    [Fact]
    public async Task A_drain_stores_all_that_was_learned()
    {
        var (steady, restarted) = (await RunAsync(ByTheMinute, 150, Spiky), await RunAsync(ByTheMinute, 50, Spiky));
        for (int second = 75; second <= 150; second += 25)
        {
            restarted.Drain();
            restarted.Restart(instances: 1);
            await restarted.RunUntilAsync(second);
        }

        Assert.NotEmpty(steady.Rejected);
        Assert.Equal(Verdicts(steady), Verdicts(restarted));

        static double Spiky(int device, int second, double right) => second > 30 && (second + device) % 9 == 0 ? right + 40 : right;
    }

    [Fact]
    public async Task A_crash_loses_no_count_of_an_incident()
    {
        var topic = await RunAsync(ByTheMinute, 50, (device, second, right) => second < 150 ? Faulty(device, second, right) : right);
        for (int second = 75; second <= 400; second += second < 150 ? 25 : 250)
        {
            topic.Restart(instances: 1);
            await topic.RunUntilAsync(second);
        }

        Assert.Equal(SteppedTopic.Partitions, topic.Incidents.Count);
        Assert.Equal(topic.Rejected.Count, topic.Incidents.Sum(incident => incident.Rejected));
        Assert.DoesNotContain(topic.Events, each => each is Degraded);
    }

    [Fact]
    public async Task The_records_that_a_crash_left_unlearned_do_not_look_like_a_leap()
    {
        // Each device has a cycle of its own, so its peers do not move with it.
        var topic = await RunAsync(
            ByTheMinute, 600, (device, second, right) => Math.Sin((second / 25.0) + (2 * device)) + (0.002 * right));

        topic.Restart(instances: 1);
        await topic.RunUntilAsync(620);

        Assert.Empty(topic.Rejected);
    }

    [Fact]
    public async Task An_idle_partition_tells_its_window_and_the_growth_of_its_incident_in_time()
    {
        var topic = await RunAsync(ByTheMinute, 70, Faulty);
        var arrears = Publish(topic.Windows.Where(window => window.Window.Partition.Number == 7));
        var closed = topic.Windows[^1].Window.ClosedAt;
        sent.Clear();

        Write(arrears, [], arrears.At(closed.AddSeconds(5), isLast: false));
        Assert.Empty(sent);
        Write(arrears, [], arrears.At(closed.AddSeconds(65), isLast: false));

        var incident = Assert.Single(Told.Select(envelope => envelope.Data).OfType<IncidentUpdated>()).Incident;
        Assert.Equal(topic.Rejected.Count(each => each.Device == 7), incident.Rejected);
        Assert.Equal(69, Assert.Single(Told.Select(envelope => envelope.Data).OfType<WindowCleaned>()).LastOffset);
        Assert.Contains(sent, message => message.To.Topic == "state");
    }

    [Fact]
    public async Task The_next_owner_finds_the_counts_of_an_untold_window_and_does_not_join_its_own_to_it()
    {
        var topic = await RunAsync(ByTheMinute, 75, Faulty);
        var windows = topic.Windows.FindAll(window => window.Window.Partition.Number == 7);
        var untold = Publish(windows.SkipLast(1)).Untold!;

        var found = Progress.Read(new Progress(70) { Arrears = new(untold) }.Write(), windows[0].Window.Partition)!.Arrears.Untold!;

        Assert.NotEqual(0, untold.Summary.Rejected);
        Assert.Equal(untold.Summary.Describe(), found.Summary.Describe());
        Assert.Equal((untold.Summary.Bytes, untold.Summary.Parts, 69L), (found.Summary.Bytes, found.Summary.Parts, found.Summary.LastOffset));
        Assert.True(untold.Takes(windows[^1]));
        Assert.False(found.Takes(windows[^1]));
    }

    private static double Faulty(int device, int second, double right) => second >= 30 && (second + device) % 10 == 0 ? -999 : right;

    private static IEnumerable<(int, int, double)> Verdicts(SteppedTopic topic) =>
        topic.Rejected.Select(each => (each.Device, each.Second, each.Verdict.Score));

    private async Task<SteppedTopic> RunAsync(JoiningOptions? joining, int seconds, Func<int, int, double, double> sends)
    {
        var topic = new SteppedTopic(Sys.Scheduler, instances: 1, joining: joining) { Sends = sends };
        await topic.RunUntilAsync(seconds);
        return topic;
    }

    private Arrears Publish(IEnumerable<CleanedWindow> windows) =>
        windows.Aggregate(default(Arrears), (before, window) => Write(before, [window], before.After(window)));

    private Arrears Write(Arrears before, List<CleanedWindow> windows, Arrears after)
    {
        static OutputTopic Topic(string name) => new(name, 1);
        var topics = new OutputTopics(1, Topic("clean"), Topic("rejected"), Topic("events"), Topic("state"), Topic("control"));
        new WindowMessages(new KafkaOptions(new TopicNames("t"), "group"), topics, setAside: null).Write(before, windows, after, sent.Add);
        return after;
    }
}
