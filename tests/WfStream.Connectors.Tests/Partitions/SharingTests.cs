using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Storage;
using WfStream.Connectors.Tests.Kafka.Simulated;

namespace WfStream.Connectors.Tests.Partitions;

public sealed class SharingTests : QuietKit
{
    [Theory]
    [InlineData(1)]
    [InlineData(SteppedTopic.Partitions)]
    public async Task A_device_in_the_wrong_unit_from_its_start_is_judged_by_the_other_partitions(int instances)
    {
        var topic = Topic(instances, (device, _, right) => device == 7 ? 1000 * right : right);

        await topic.RunUntilAsync(40);

        Assert.All(topic.Rejected, each => Assert.Equal(7, each.Device));
        Assert.Equal(35, topic.Rejected.Count(each => each.Second >= 5));
    }

    [Fact]
    public async Task A_partition_of_a_stream_without_devices_is_judged_by_the_others_only_until_it_has_a_past()
    {
        var topic = new SteppedTopic(Sys.Scheduler, instances: 1, namesDevices: false)
        {
            Sends = (device, second, right) => (device, second) switch { (11, 1) => -999, (3, >= 62) => right + 8, _ => right },
        };

        await topic.RunUntilAsync(120);

        Assert.Equal(CheckNames.ErrorCode, Assert.Single(topic.Rejected, each => each.Device == 11).Verdict.Explanation!.Check);
        Assert.DoesNotContain(topic.Rejected, each => each.Second >= 100);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(11)]
    public async Task A_device_that_leaves_its_fleet_is_caught_whichever_partition_is_judged_first(int faulty)
    {
        var topic = Topic(1, (device, second, right) => Smooth(second, right) + (device == faulty && second >= 62 ? 8 : 0));

        await topic.RunUntilAsync(120);

        Assert.All(topic.Rejected, each => Assert.Equal(faulty, each.Device));
        Assert.Equal(
            Enumerable.Range(65, 55).Select(second => (second, (string?)CheckNames.Fleet)),
            topic.Rejected.Where(each => each.Second >= 65).Select(each => (each.Second, each.Verdict.Explanation!.Check)));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(SteppedTopic.Partitions, 5)]
    public async Task A_device_that_leaves_its_fleet_in_a_long_window_is_a_suspect_until_its_peers_are_heard(int instances, int faulty)
    {
        var topic = new SteppedTopic(Sys.Scheduler, instances)
        {
            WindowSeconds = 100,
            Sends = (device, second, right) => Smooth(second, right) + (device == faulty && second is >= 320 and < 650 ? 8 : 0),
        };

        await topic.RunUntilAsync(800);

        var byMark = topic.Rejected.ToLookup(each => each.Verdict.Explanation!.IsMarked, each => (each.Device, each.Second));
        Assert.Equal(Enumerable.Range(400, 250).Select(second => (faulty, second)), byMark[true]);
        Assert.Equal(45, byMark[false].Count(each => each.Device == faulty && each.Second is >= 320 and < 384));
        Assert.Equal(295, topic.Rejected.Count);
        Assert.DoesNotContain(topic.Events, each => each is RegimeChanged);
    }

    [Fact]
    public async Task A_fleet_that_moves_unheard_in_a_long_window_loses_no_more_than_a_strange_level_costs()
    {
        var topic = new SteppedTopic(Sys.Scheduler, SteppedTopic.Partitions)
        {
            WindowSeconds = 200,
            Sends = (_, second, right) => Smooth(second, right) + (second >= 420 ? 8 : 0),
        };

        await topic.RunUntilAsync(1000);

        Assert.All(topic.Rejected, each => Assert.InRange(each.Second, 420, 420 + 63));
        Assert.Equal(SteppedTopic.Partitions, topic.Events.OfType<RegimeChanged>().Count());
    }

    [Fact]
    public async Task The_way_back_from_a_dip_is_no_leap_from_where_the_peers_last_were()
    {
        // The peers were last heard in the cycle's trough, and the dip comes at its next peak.
        var topic = new SteppedTopic(Sys.Scheduler, SteppedTopic.Partitions)
        {
            WindowSeconds = 135,
            Sends = (device, second, right) =>
                Smooth(second, right) - (device == 5 && second is >= 421 and < 424 ? 0.5 * (second - 420) : 0),
        };

        await topic.RunUntilAsync(540);

        Assert.DoesNotContain(topic.Rejected, each => each.Verdict.Explanation!.Check == CheckNames.Fleet);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_young_and_noisy_device_does_not_learn_its_own_fault_before_that_can_be_told(int instances)
    {
        var topic = Topic(instances, (device, second, right) => device == 7 && second >= 60 ? right + 8 : right);

        await topic.RunUntilAsync(110);

        Assert.Equal(Enumerable.Range(65, 45).Select(second => (7, second)), topic.Rejected.Select(each => (each.Device, each.Second)));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(SteppedTopic.Partitions, true)]
    public async Task A_fleet_that_moves_together_is_not_held_to_what_its_digests_said_before(int instances, bool areStale)
    {
        var topic = Topic(instances, (device, second, right) => Smooth(second, right) + (second >= 62 + (device % 2) ? 8 : 0));
        await topic.RunUntilAsync(60);
        topic.Carries = digest => areStale ? null : digest;

        await topic.RunUntilAsync(120);

        Assert.DoesNotContain(topic.Rejected, each => each.Verdict.Explanation!.Check == CheckNames.Fleet && each.Second >= 70);
        Assert.True(areStale || topic.Rejected.Max(each => each.Second) < 100, "A partition alone needs 64 values to believe a change.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task One_stray_in_each_partition_makes_one_fault_that_holds_them_all(int instances)
    {
        var topic = Topic(instances, (_, second, right) => second == 42 ? -999 : right);

        await topic.RunUntilAsync(55);

        var whole = WholeFault.Of(Assert.Single(topic.Incidents.Select(part => part.Fault).Distinct())!, topic.Incidents);
        Assert.Equal(SteppedTopic.Partitions, topic.Rejected.Count(each => whole.Holds(each.Device, each.Second, each.Verdict.Incident)));
        Assert.StartsWith("temperature is -999 in 12 records of 12 partitions", whole.Summary);
    }

    [Fact]
    public async Task Too_few_strays_in_the_whole_topic_make_no_incident()
    {
        var topic = Topic(1, (device, second, right) => second == 42 && device < 3 ? -999 : right);

        await topic.RunUntilAsync(55);

        Assert.Equal(3, topic.Rejected.Count);
        Assert.Empty(topic.Incidents);
    }

    [Fact]
    public async Task A_fault_keeps_its_id_through_a_restart_and_is_opened_accepted_and_closed_once()
    {
        var topic = Topic(3, (device, second, right) => second >= 40 + (6 * device) && second % 2 == 0 ? -999 : right);
        await topic.RunUntilAsync(70);
        topic.Restart(instances: 2);
        await topic.RunUntilAsync(120);
        string id = Assert.Single(topic.Incidents.Select(part => part.Fault).Distinct())!;
        topic.Acceptances = WholeFault.Of(id, topic.Incidents).Acceptances;

        await topic.RunUntilAsync(130);

        var roll = new FaultRoll();
        var told = topic.Events.SelectMany(each => roll.Fold(each)).OfType<IncidentEvent>().ToList();
        Assert.Null(Assert.Single(topic.Acceptances).Group);
        Assert.DoesNotContain(topic.Rejected, each => each.Second >= 120);
        Assert.DoesNotContain(topic.Events, each => each is Degraded);
        Assert.Equal(id, Assert.Single(told.OfType<IncidentOpened>()).Incident.Id);
        Assert.Equal(topic.Rejected.Count, Assert.Single(told.OfType<IncidentClosed>()).Incident.Rejected);
    }

    [Fact]
    public async Task Faults_that_began_apart_become_the_elder_once_their_instances_hear_of_each_other()
    {
        var topic = Topic(2, (device, second, right) => device < 2 && second >= 30 + (40 * device) ? -999 : right);
        topic.Carries = _ => null;
        await topic.RunUntilAsync(80);
        var apart = topic.Incidents.ConvertAll(part => part.Fault);
        topic.Carries = digest => digest;

        await topic.RunUntilAsync(120);

        Assert.Equal(2, apart.Distinct().Count());
        Assert.All(topic.Incidents, part => Assert.Equal(apart[0], part.Fault));
    }

    [Fact]
    public async Task Different_faults_have_different_ids()
    {
        var topic = Topic(1, (device, second, right) => second < 40 ? right : device % 2 == 0 ? -999 : -9999);

        await topic.RunUntilAsync(50);

        Assert.Equal([6, 6], topic.Incidents.CountBy(part => part.Fault!).Select(fault => fault.Value));
    }

    [Fact]
    public async Task Restarts_change_no_verdict_of_a_device_with_a_past()
    {
        static double Faulty(int device, int second, double right) => second > 30 && (second + device) % 9 == 0 ? right + 40 : right;
        var (steady, restarted) = (Topic(1, Faulty), Topic(1, Faulty));

        await steady.RunUntilAsync(70);
        for (int second = 25; second <= 70; second += 15)
        {
            await restarted.RunUntilAsync(second);
            restarted.Restart(instances: 1);
        }

        Assert.NotEmpty(steady.Rejected);
        Assert.Equal(
            steady.Rejected.Select(each => (each.Device, each.Second, each.Verdict.Score)),
            restarted.Rejected.Select(each => (each.Device, each.Second, each.Verdict.Score)));
    }

    [Fact]
    public async Task A_digest_that_is_cut_short_is_passed_over()
    {
        var (topic, random) = (Topic(3, (_, second, right) => second >= 25 ? -999 : right), new Random(1));
        topic.Carries = digest =>
        {
            byte[] payload = StateEnvelope.Open(digest.Value)!.Payload;
            return digest with { Value = StateEnvelope.Seal(0, payload.AsSpan(0, random.Next(payload.Length))) };
        };

        await topic.RunUntilAsync(35);

        Assert.Equal(10 * SteppedTopic.Partitions, topic.Rejected.Count);
    }

    private static double Smooth(int second, double noisy) => 20 + Math.Sin(second / 6.0) + (0.02 * noisy);

    private SteppedTopic Topic(int instances, Func<int, int, double, double> sends) => new(Sys.Scheduler, instances) { Sends = sends };
}
