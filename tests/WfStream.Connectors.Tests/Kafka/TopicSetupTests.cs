using System.Text.Json;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Tests.Kafka.Simulated;
using static WfStream.Connectors.Kafka.Clients.TopicConfig;
using static WfStream.Connectors.Tests.Kafka.Simulated.Deployment;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class TopicSetupTests : QuietKit
{
    [Fact]
    public async Task Old_records_last_as_long_and_as_safely_in_the_outputs_as_in_the_input()
    {
        var stage = new Deployment(Sys, (RetentionMs, Days(90)), (Replication, "3"), (MinInSync, "2"));
        stage.SendReadings(50, daysOld: 10);
        stage.Send("k", Broken, daysOld: 10);

        await stage.RunAsync();
        stage.Log.ApplyRetention();

        Assert.Equal(stage.Read(Topics.Input), [.. stage.Read(Topics.Clean), .. stage.Read(Topics.Rejected)]);
        Assert.All(Topics.All, topic => Assert.Equal(("3", "2"), (stage.Log.Properties[topic][Replication], stage.Log.Properties[topic][MinInSync])));
        Assert.Equal(Days(90), stage.Log.Properties[Topics.Events][RetentionMs]);
        Assert.Empty(stage.Events<Degraded>());
    }

    [Theory]
    [InlineData("compact", "1000", false, "compact", "1000", "-1")]
    [InlineData("compact", "1000", true, "delete", "-1", "-1")]
    [InlineData("compact,delete", "1000", false, "compact,delete", "1000", "604800000")]
    [InlineData("delete", "-1", false, "delete", "-1", "-1")]
    public async Task Only_a_clean_topic_of_records_inherits_compaction_and_rejections_outlast_the_input(
        string policy, string retention, bool emitsWindows, string cleanPolicy, string cleanRetention, string rejectedRetention)
    {
        var stage = new Deployment(Sys, (Cleanup, policy), (RetentionMs, retention));
        stage.Options = stage.Options with { Emit = emitsWindows ? Emit.Windows : Emit.Records };

        await stage.RunAsync();

        Assert.Equal((cleanPolicy, cleanRetention), Retention(Topics.Clean));
        Assert.Equal(("delete", rejectedRetention), Retention(Topics.Rejected));
        Assert.Equal(("delete", rejectedRetention), Retention(Topics.Events));
        Assert.Empty(stage.Events<Degraded>());

        (string, string) Retention(string topic) => (stage.Log.Properties[topic][Cleanup], stage.Log.Properties[topic][RetentionMs]);
    }

    [Fact]
    public async Task An_output_that_keeps_less_is_reported_and_gets_no_record_that_it_would_delete_at_once()
    {
        var stage = new Deployment(Sys, (RetentionMs, Days(90)));
        stage.Create(Topics.Clean);
        stage.Create(Topics.Rejected, (Cleanup, "compact"));
        stage.SendReadings(50, daysOld: 10);

        var refusal = await Assert.ThrowsAsync<StageException>(stage.RunAsync);

        Assert.Contains("10 days old, and in.clean keeps records for 7 days", refusal.Message);
        Assert.Collection(
            stage.Told(DegradedCauses.OutputDropsRecords),
            told => Assert.Contains($"in.clean keeps records for 7 days, and in for 90 days. To keep them as long, set its retention.ms to {Days(90)}", told),
            told => Assert.StartsWith("in.rejected is compacted", told));
        Assert.Empty(stage.Read(Topics.Clean));

        stage.Options = stage.Options with { AllowsExpired = true };
        await stage.RunAsync();
        Assert.Equal(stage.Read(Topics.Input), stage.Read(Topics.Clean));
    }

    [Fact]
    public async Task A_stray_old_timestamp_does_not_stop_a_stage_whose_output_keeps_less()
    {
        var stage = new Deployment(Sys, (RetentionMs, Days(90)));
        stage.Create(Topics.Clean);
        stage.SendReadings(1, daysOld: 20_000);
        await stage.RunAsync();
        stage.SendReadings(20);
        stage.SendReadings(1, daysOld: 10);

        await stage.RunAsync();

        Assert.Equal(22, stage.Read(Topics.Clean).Count);
    }

    [Fact]
    public async Task A_service_that_refuses_properties_and_caps_sizes_gets_all_the_others()
    {
        var stage = new Deployment(Sys, (RetentionMs, Days(90)), (MaxMessageBytes, "8388608"), (Replication, "3"), (MinInSync, "2"));
        stage.Cluster.Refuses = (name, value) => name is SegmentBytes or MinInSync || (name == MaxMessageBytes && value != "8388608");

        await stage.RunAsync();

        var (clean, state) = (stage.Log.Properties[Topics.Clean], stage.Log.Properties[Topics.State]);
        Assert.Equal((Days(90), "8388608", "3"), (clean[RetentionMs], clean[MaxMessageBytes], clean[Replication]));
        Assert.Equal(("compact", "3"), (state[Cleanup], state[Replication]));
        Assert.Contains("Created the topic in.state without min.insync.replicas=2 and segment.bytes=67108864", stage.Said);
    }

    [Fact]
    public async Task The_users_properties_win_and_are_never_given_up()
    {
        var stage = new Deployment(Sys);
        var given = new Dictionary<string, string> { ["rejected.retention.ms"] = "-1", [RetentionMs] = Days(30), ["state.segment.bytes"] = "99" };
        stage.Options = stage.Options with { TopicOverrides = new(given) };
        stage.Cluster.Refuses = (name, _) => name == SegmentBytes;

        var refusal = await Assert.ThrowsAsync<StageException>(stage.RunAsync);

        Assert.Matches("in.state does not exist.*Check --topic-config.*--config segment.bytes=99", refusal.Message);
        Assert.Equal((Days(30), "-1"), (stage.Log.Properties[Topics.Clean][RetentionMs], stage.Log.Properties[Topics.Rejected][RetentionMs]));
        Assert.Throws<SettingException>(() => new TopicOverrides(new Dictionary<string, string> { [Cleanup] = "delete" }));
        Assert.Throws<SettingException>(() => new TopicOverrides(new Dictionary<string, string> { [Replication] = "three" }));
    }

    [Theory]
    [InlineData("in.state", false, "in.state is missing")]
    [InlineData("in.state", true, "in.state is empty")]
    [InlineData("in.control", false, "in.control is missing")]
    [InlineData("in.control", true, "in.control is not the topic of that name")]
    public async Task A_restart_says_that_a_topic_of_its_memory_was_deleted(string topic, bool isMadeAnew, string told)
    {
        var stage = new Deployment(Sys);
        stage.SendReadings(20);
        await stage.RunAsync();
        stage.Log.Delete(topic);
        if (isMadeAnew)
        {
            stage.Create(topic, (Cleanup, "compact"));
        }

        await stage.RunAsync();
        await stage.RunAsync();

        Assert.StartsWith(told, Assert.Single(stage.Told(DegradedCauses.TopicRecreated)));
        Assert.Equal(stage.Read(Topics.Input), stage.Read(Topics.Clean));
    }

    [Fact]
    public async Task Brokers_that_begin_or_cease_to_tell_ids_have_made_no_topic_anew()
    {
        var stage = new Deployment(Sys);
        foreach (bool tellsIds in new[] { false, true, false, true })
        {
            stage.Cluster.TellsIds = tellsIds;
            stage.SendReadings(5);
            await stage.RunAsync();
        }

        Assert.Empty(stage.Events<Degraded>());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Records_that_no_output_takes_stop_the_stage_or_by_choice_are_set_aside(bool isAtLeastOnce)
    {
        var stage = new Deployment(Sys);
        stage.Options = stage.Options with { Delivery = isAtLeastOnce ? Delivery.AtLeastOnce : Delivery.ExactlyOnce };
        stage.Create(Topics.Clean, (Cleanup, "compact"), (MostAhead, "3600000"));
        stage.Create(Topics.Rejected, (MaxMessageBytes, "5000"));
        stage.SendReadings(20);
        stage.Send("large", new string('?', 6000));
        stage.Send(null, stage.Reading());
        stage.Send("early", stage.Reading(), daysOld: -1);
        stage.SendReadings(20);
        Assert.Contains("--set-aside", (await Assert.ThrowsAsync<StageException>(stage.RunAsync)).Message);

        var folder = Directory.CreateTempSubdirectory();
        stage.Options = stage.Options with { SetAsideFolder = folder.FullName };
        await stage.RunAsync();

        var saved = folder.GetFiles().ToDictionary(file => file.Name, file => JsonElement.Parse(File.ReadAllBytes(file.FullName)));
        folder.Delete(recursive: true);
        Assert.Equal(["in-0-20.json", "in-0-21.json", "in-0-22.json"], saved.Keys.Order());
        Assert.Equal(6000, saved["in-0-20.json"].GetProperty("records")[0].GetProperty("valueBase64").GetBytesFromBase64().Length);
        Assert.Equal(40, stage.Read(Topics.Clean).Distinct().Count());
        Assert.Matches(@"20 \(too large.*21 \(without a key.*22 \(too far in the future", Assert.Single(stage.Told(DegradedCauses.RecordSetAside)));
    }
}
