using Confluent.Kafka;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Host.Monitoring;
using WfStream.Host.Tests.Wire;

namespace WfStream.Host.Tests.Monitoring;

public sealed class HealthTests
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly KafkaStatus status = new() { IsInGroup = true };
    private readonly StageHealth health;
    private readonly DateTimeOffset now;

    public HealthTests()
    {
        health = new StageHealth(status, stallAfter: 5 * Minute, maxWait: 10 * Minute);
        status.NotePoll();
        now = status.LastPoll!.Value;
    }

    [Fact]
    public async Task A_stage_that_cannot_commit_fails_both_probes_until_it_can()
    {
        using var stream = new TestStream(needsFaults: true);
        await using var stage = new ToolTask(["run", .. stream.Flags, "--http", "0", "--no-dashboard", "--max-wait", "100ms", "--stall-after", "1s"]);
        await stage.ServesAsync(HealthRoutes.Ready, "^200 ok");

        stream.Broker.FailRequests(Requests.EndTxn, [.. Enumerable.Repeat(ErrorCode.GroupLoadInProgress, 100_000)]);
        stream.SendReadings(10, partitions: 1);

        await stage.ServesAsync(HealthRoutes.Live, "^503 stalled: partition 0");
        Assert.StartsWith("503", await stage.GetAsync(HealthRoutes.Ready));
        await stage.ServesAsync(MetricSet.Path, @"\nwfstream_stalled\{.*\} 1\b");
        stream.Broker.StopFailingRequests(Requests.EndTxn);
        await stage.ServesAsync(HealthRoutes.Ready, "^200 ok");
    }

    [Fact]
    public void An_idle_partition_and_an_open_window_are_no_stall()
    {
        status.Partitions = [new(0, 0, false, null), new(1, 7, false, now - (14 * Minute))];
        Assert.True(health.Check(now).IsReady);

        Assert.Contains("partition 1", health.Check(now + (2 * Minute)).Stalled);
    }

    [Fact]
    public void A_poll_that_stands_still_is_a_stall() => Assert.Contains("not been polled", health.Check(now + (6 * Minute)).Stalled);

    [Fact]
    public void A_writer_that_is_stuck_while_the_brokers_answer_others_is_not_ready()
    {
        status.PublishingSince = now;
        Assert.True(health.Check(now + (Minute / 60)).IsReady);
        Assert.Equal(new Health(NotReady: "the brokers do not take its writes"), health.Check(now + Minute));
    }

    [Fact]
    public void An_outage_is_no_stall_and_the_stage_has_its_whole_allowance_after_it()
    {
        status.Partitions = [new(0, 7, true, now - (60 * Minute))];
        status.IsBrokerReachable = false;
        Assert.Equal(new Health(NotReady: "the brokers cannot be reached"), health.Check(now));

        status.IsBrokerReachable = true;
        Assert.True(health.Check(now + (4 * Minute)).IsReady);
        Assert.False(health.Check(now + (6 * Minute)).IsLive);
    }

    [Fact]
    public void Rolling_back_again_and_again_is_a_stall_and_one_rollback_long_ago_is_not()
    {
        status.NoteRollback(now - (6 * Minute));
        Assert.True(health.Check(now).IsReady);

        status.NoteRollback(now);
        Assert.Contains("rolled back for 360 s", health.Check(now).Stalled);
    }

    [Fact]
    public void A_stage_that_starts_waits_for_its_group_or_drains_is_live_and_not_ready()
    {
        Assert.Equal(new Health(NotReady: "it is starting"), new StageHealth(new KafkaStatus(), Minute, Minute).Check(now));
        status.IsInGroup = false;
        Assert.Equal(new Health(NotReady: "it has not joined the consumer group"), health.Check(now));
        status.IsDraining = true;
        Assert.Equal(new Health(NotReady: "it is draining"), health.Check(now));
    }
}
