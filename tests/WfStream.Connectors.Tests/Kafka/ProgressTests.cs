using Confluent.Kafka;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Connectors.Tests.Kafka.Simulated;
using static WfStream.Connectors.Tests.Kafka.Simulated.Deployment;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class ProgressTests : QuietKit
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public async Task After_the_offsets_have_expired_the_stage_goes_on_from_its_state(bool isAtLeastOnce, bool resetsToLatest)
    {
        var stage = await RanAsync(isAtLeastOnce);
        stage.Log.Offsets.Clear();
        stage.Cluster.ResetsToLatest = resetsToLatest;
        stage.SendReadings(30);

        await stage.RunAsync();

        Assert.Equal(stage.Read(Topics.Input), stage.Read(Topics.Clean));
        Assert.Contains("goes on from offset 50", Assert.Single(stage.Events<Degraded>()).Message);
    }

    [Fact]
    public async Task Expired_offsets_are_committed_again_even_if_nothing_is_new()
    {
        var stage = await RanAsync();
        stage.Log.Offsets.Clear();

        await stage.RunAsync();

        Assert.Equal((50, 50), (stage.Log.Offsets[0], stage.Read(Topics.Clean).Count));
    }

    [Fact]
    public async Task What_retention_took_during_a_long_stop_is_told()
    {
        var stage = await RanAsync();
        stage.Log.Offsets.Clear();
        stage.SendReadings(30);
        stage.Log.DeleteBefore(Topics.Input, 0, 60);

        await stage.RunAsync();

        Assert.Contains("deleted all before offset 60", Assert.Single(stage.Told(DegradedCauses.OffsetsExpired)));
        Assert.Equal(70, stage.Read(Topics.Clean).Count);
    }

    [Fact]
    public async Task State_without_progress_gains_it_at_the_first_start_even_on_an_idle_partition()
    {
        var stage = await RanAsync();
        stage.Log.Append(new Outgoing(new TopicPartition(Topics.State, 0), new StateAddresses(stage.Options).Of(0, Progress.Key), null));
        await stage.RunAsync();
        stage.Log.Offsets.Clear();

        await stage.RunAsync();

        Assert.Equal(50, stage.Read(Topics.Clean).Count);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(80)]
    public async Task An_input_that_was_made_anew_is_read_from_its_start(int records)
    {
        var stage = await RanAsync();
        stage.Log.Delete(Topics.Input);
        stage.Log.Offsets.Clear();
        stage.Create(Topics.Input);
        stage.SendReadings(records);

        await stage.RunAsync();

        Assert.Equal(stage.Read(Topics.Input), stage.Read(Topics.Clean).Skip(50));
        Assert.Contains("does not hold what was read from it before", Assert.Single(stage.Told(DegradedCauses.Rewound)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_rewind_is_judged_as_the_first_time_and_repeats_no_id(bool isAtLeastOnce)
    {
        var stage = new Deployment(Sys);
        stage.Options = stage.Options with { Delivery = isAtLeastOnce ? Delivery.AtLeastOnce : Delivery.ExactlyOnce };
        stage.SendReadings(1000);
        Enumerable.Range(0, 20).ToList().ForEach(_ => stage.Send("k", Broken));
        stage.SendReadings(2000, level: 60);
        await stage.RunAsync();
        var rejected = stage.Read(Topics.Rejected);

        stage.Log.Offsets[0] = 0;
        await stage.RunAsync();
        stage.SendReadings(10, level: 60);
        await stage.RunAsync();

        Assert.Distinct(stage.Envelopes.Select(envelope => envelope.Id));
        Assert.Contains("read again from offset 0, after it had reached 3020", Assert.Single(stage.Told(DegradedCauses.Rewound)));
        Assert.Equal([.. rejected, .. rejected], stage.Read(Topics.Rejected));
        Assert.Equal([true, true], stage.Events<WindowCleaned>().Where(window => window.FirstOffset == 0).Select(window => window.WarmingUp));
        Assert.Distinct(stage.Events<WindowCleaned>().Select(window => window.Window));
        Assert.NotEmpty(stage.Events<IncidentOpened>());
        Assert.Distinct(stage.Events<IncidentOpened>().Select(news => news.Incident.Id));
    }

    [Theory]
    [InlineData(940)]
    [InlineData(860)]
    public async Task A_rewind_to_just_before_a_change_of_level_rejects_none_of_the_earlier_level(long offset)
    {
        var stage = new Deployment(Sys);
        stage.SendReadings(1000);
        stage.SendReadings(2000, level: 60);
        await stage.RunAsync();
        var earlier = stage.Read(Topics.Input)[..1000];

        stage.Log.Offsets[0] = offset;
        await stage.RunAsync();

        Assert.Equal(0, stage.Read(Topics.Rejected).Count(earlier.Contains));
    }

    [Fact]
    public async Task Skipping_ahead_is_no_rewind_and_another_group_has_event_ids_of_its_own()
    {
        var stage = await RanAsync();
        stage.SendReadings(30);
        stage.Log.Offsets[0] = 70;
        await stage.RunAsync();
        Assert.Equal(60, stage.Read(Topics.Clean).Count);

        stage.Options = stage.Options with { Group = "other" };
        stage.Log.Offsets[0] = 70;
        await stage.RunAsync();

        Assert.Empty(stage.Events<Degraded>());
        Assert.Distinct(stage.Envelopes.Select(envelope => envelope.Id));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_committed_offset_passes_an_aborted_tail_and_stops_at_an_open_transaction(bool isAtLeastOnce)
    {
        var stage = await RanAsync(isAtLeastOnce);
        stage.Send("k", stage.Reading(), transaction: "upstream");
        stage.Log.End("upstream", commits: false);
        stage.Log.WriteMarkers();
        stage.Send("k", stage.Reading(), transaction: "upstream");

        await stage.RunAsync();
        Assert.Equal(52, stage.Log.Offsets[0]);

        stage.Log.End("upstream", commits: true);
        stage.Log.WriteMarkers();
        await stage.RunAsync();
        Assert.Equal(54, stage.Log.Offsets[0]);
        Assert.Equal(stage.Read(Topics.Input), stage.Read(Topics.Clean));
        Assert.Empty(stage.Events<Degraded>());
    }

    private async Task<Deployment> RanAsync(bool isAtLeastOnce = false)
    {
        var stage = new Deployment(Sys);
        stage.Options = stage.Options with { Delivery = isAtLeastOnce ? Delivery.AtLeastOnce : Delivery.ExactlyOnce };
        stage.SendReadings(50);
        await stage.RunAsync();
        return stage;
    }
}
