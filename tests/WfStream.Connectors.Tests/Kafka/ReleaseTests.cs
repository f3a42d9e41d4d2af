using WfStream.Actors.Incidents;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Releasing;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Connectors.Tests.Kafka.Simulated;
using static WfStream.Connectors.Tests.Kafka.Simulated.Deployment;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class ReleaseTests : QuietKit
{
    [Theory]
    [InlineData("whole")]
    [InlineData("compacted")]
    [InlineData("deleted")]
    public async Task Onto_a_compacted_topic_it_revives_no_key_and_overwrites_no_newer_value(string input)
    {
        var stage = await RanAsync(isCompacted: true);
        string newer = stage.Reading();
        stage.Send("k0", null);
        stage.Send("k1", newer);
        await stage.RunAsync();
        if (input == "compacted")
        {
            stage.Log.Compact(dropsTombstones: true);
        }

        stage.Log.DeleteBefore(Topics.Input, 0, input == "deleted" ? 122 : 0);

        Assert.Equal(new ReleaseCount { Released = 18, Superseded = 2 }, await stage.ReleaseAsync());
        stage.Log.Compact(dropsTombstones: true);
        Assert.Equal([$"k1={newer}"], stage.Read(Topics.Clean).Where(record => record[..3] is "k0=" or "k1="));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_operator_who_may_not_ask_the_brokers_learns_of_compaction_from_the_stage(bool isCompacted)
    {
        var stage = await RanAsync(isCompacted);
        stage.Send("k0", null);
        stage.Cluster.WithholdsProperties = true;

        var count = await stage.ReleaseAsync();

        Assert.Equal(isCompacted ? new() { Released = 19, Superseded = 1 } : new() { Released = 20, IsCompactionUnknown = true }, count);
    }

    [Fact]
    public async Task A_record_that_is_superseded_while_it_is_being_released_is_taken_back()
    {
        var stage = await RanAsync(isCompacted: true);
        stage.Cluster.OnStep = step =>
        {
            if (step == Step.SendClean)
            {
                stage.Cluster.OnStep = null;
                stage.Send("k0", null);
            }
        };

        Assert.Equal(new ReleaseCount { Released = 19, Superseded = 1 }, await stage.ReleaseAsync());
        Assert.Equal(19, Released(stage, Topics.Clean));
    }

    [Fact]
    public async Task A_trial_in_shadow_under_another_group_does_not_hide_what_was_held_back()
    {
        var stage = new Deployment(Sys);
        var enforcing = stage.Options;
        stage.Options = enforcing with { Group = "trial", Shadow = true, Topics = Topics with { Clean = "trial" } };
        Feed(stage);
        await stage.RunAsync();
        stage.Log.Offsets.Clear();
        stage.Options = enforcing;
        await stage.RunAsync();

        Assert.Equal(new ReleaseCount { Released = 20 }, await stage.ReleaseAsync(IncidentOf(stage)));
        Assert.Equal(20, Released(stage, Topics.Clean));
    }

    [Fact]
    public async Task Each_clean_topic_gets_the_records_once()
    {
        var stage = await RanAsync();
        await stage.ReleaseAsync(IncidentOf(stage));
        stage.Log.Offsets.Clear();
        stage.Options = stage.Options with { Group = "again", Topics = Topics with { Clean = "again" } };
        await stage.RunAsync();
        stage.Log.DeleteBefore("again", 0, 1);

        Assert.Equal(new ReleaseCount { Released = 20 }, await stage.ReleaseAsync(IncidentOf(stage)));
        Assert.Equal(new ReleaseCount { Earlier = 20 }, await stage.ReleaseAsync(IncidentOf(stage)));
        Assert.Equal((20, 20), (Released(stage, Topics.Clean), Released(stage, "again")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_repeats_nothing_after_the_control_topic_was_deleted(bool emitsWindows)
    {
        var stage = new Deployment(Sys);
        stage.Options = stage.Options with { Emit = emitsWindows ? Emit.Windows : Emit.Records };
        Feed(stage);
        await stage.RunAsync();
        await stage.ReleaseAsync(IncidentOf(stage));
        stage.Log.Delete(Topics.Control);
        await stage.RunAsync();

        Assert.Equal(new ReleaseCount { Earlier = 20 }, await stage.ReleaseAsync(IncidentOf(stage)));
    }

    [Fact]
    public async Task It_repeats_nothing_after_retention_has_taken_the_released_records_from_the_clean_topic()
    {
        var stage = await RanAsync();
        await stage.ReleaseAsync(new() { Offsets = [new(0, 100, 104)] });
        stage.Log.DeleteBefore(Topics.Clean, 0, stage.Log.Read(Topics.Clean).Last().Offset + 1);

        Assert.Equal(new ReleaseCount { Released = 15, Earlier = 5 }, await stage.ReleaseAsync(IncidentOf(stage), isDryRun: true));
        Assert.Equal(0, Released(stage, Topics.Clean));
    }

    [Theory]
    [InlineData(true, false, true)]
    [InlineData(true, true, true)]
    [InlineData(false, true, true)]
    [InlineData(false, true, false)]
    public async Task When_both_the_notes_and_the_released_records_are_gone_it_repeats_them_only_by_choice(
        bool isMadeByHand, bool restarts, bool tellsIds)
    {
        var stage = new Deployment(Sys);
        stage.Cluster.TellsIds = tellsIds;
        Feed(stage, daysOld: 1);
        await stage.RunAsync();
        await stage.ReleaseAsync();
        stage.Log.DeleteBefore(Topics.Clean, 0, stage.Log.Read(Topics.Clean).Last().Offset + 1);
        stage.Log.Delete(Topics.Control);
        if (isMadeByHand)
        {
            stage.Create(Topics.Control, (TopicConfig.Cleanup, "compact"));
        }

        await (restarts ? stage.RunAsync() : Task.CompletedTask);

        Assert.Equal(new ReleaseCount { Uncertain = 20 }, await stage.ReleaseAsync());
        Assert.Equal(new ReleaseCount { Released = 20 }, await stage.ReleaseAsync(allowsRepeats: true));
        Assert.Equal(new ReleaseCount { Earlier = 20 }, await stage.ReleaseAsync());
    }

    [Fact]
    public async Task Records_that_are_newer_than_the_loss_of_the_notes_are_released_as_ever()
    {
        var stage = await RanAsync();
        stage.Log.DeleteBefore(Topics.Clean, 0, 1);
        stage.Log.Delete(Topics.Control);
        await stage.RunAsync();
        stage.Send("later", Broken, daysOld: -0.01);
        await stage.RunAsync();

        Assert.Equal(new ReleaseCount { Released = 1, Uncertain = 20 }, await stage.ReleaseAsync());
    }

    [Fact]
    public async Task A_note_of_the_first_release_still_holds()
    {
        var stage = await RanAsync();
        var selection = IncidentOf(stage);
        var note = Decision.Now(Decision.Release, Topics.Input, selection.Incident!.Id) with { ThroughOffset = 111 };
        stage.Log.Append(note.ToMessage(new OutputTopic(Topics.Control, 1)));

        Assert.Equal(new ReleaseCount { Released = 8, Earlier = 12 }, await stage.ReleaseAsync(selection));
    }

    [Fact]
    public async Task Records_that_the_clean_topic_would_delete_at_once_wait_until_it_would_not()
    {
        var stage = new Deployment(Sys);
        Feed(stage, daysOld: 2);
        await stage.RunAsync();
        stage.Log.Properties[Topics.Clean][TopicConfig.RetentionMs] = Days(1);
        stage.Log.ApplyRetention();

        Assert.Equal(new ReleaseCount { Expired = 20 }, await stage.ReleaseAsync());
        stage.Log.Properties[Topics.Clean][TopicConfig.RetentionMs] = Days(3);
        Assert.Equal(new ReleaseCount { Released = 20 }, await stage.ReleaseAsync());
    }

    private static int Released(Deployment stage, string topic) => stage.Read(topic).Count(record => record.EndsWith(Broken, StringComparison.Ordinal));

    private static Selection IncidentOf(Deployment stage) => new() { Incident = stage.Events<IncidentOpened>()[^1].Incident };

    /// <summary>Offsets 100 to 119 are rejected, and have the keys k0 to k19.</summary>
    private static void Feed(Deployment stage, double daysOld = 0)
    {
        stage.SendReadings(100, daysOld: daysOld);
        Enumerable.Range(0, 20).ToList().ForEach(i => stage.Send($"k{i}", Broken, daysOld));
    }

    private async Task<Deployment> RanAsync(bool isCompacted = false)
    {
        var stage = new Deployment(Sys, (TopicConfig.Cleanup, isCompacted ? "compact" : "delete"));
        Feed(stage);
        await stage.RunAsync();
        return stage;
    }
}
