using System.Text.Json;
using WfStream.Actors.Incidents;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Releasing;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Host.Tests.Wire;

public sealed class DecisionTests
{
    [Fact]
    public async Task An_accepted_incident_is_normal_for_a_running_stage_and_after_a_restart()
    {
        using var stream = new TestStream();
        string incident = await RaiseIncidentAsync(stream);
        int rejected = Faults(stream, stream.Topics.Rejected);

        var dry = await stream.CommandAsync("accept", incident, "--dry-run");
        Assert.Contains("Would accept: temperature", dry.Output);
        Assert.Empty(stream.Read(stream.Topics.Control));

        await using (var stage = stream.Start(asProcess: false, "--max-wait", "100ms"))
        {
            await stage.SaysAsync("took partitions");
            Assert.Equal(0, (await stream.CommandAsync("accept", incident)).ExitCode);
            await stage.SaysAsync($"Incident {incident} is accepted");
            stream.SendReadings(20, faultEvery: 10, partitions: 1);
            await stage.UntilAsync(stream.IsAllOut);
            await stage.TerminateAsync();
        }

        // The other partitions have never seen such a record, so only the control topic can tell them.
        stream.SendReadings(4000, faultEvery: 99);
        await stream.RunToEndAsync();
        Assert.Equal(rejected, Faults(stream, stream.Topics.Rejected));
        Assert.Equal(42, Faults(stream, stream.Topics.Clean));
    }

    [Fact]
    public async Task Release_publishes_each_record_once_also_when_run_again_after_the_incident_grew()
    {
        using var stream = new TestStream();
        string incident = await RaiseIncidentAsync(stream);

        Assert.Contains("Would release 100 records", (await stream.CommandAsync("release", incident, "--dry-run")).Output);
        Assert.Equal(0, Faults(stream, stream.Topics.Clean));
        Assert.Contains("Released 100 records", (await stream.CommandAsync("release", incident)).Output);
        Assert.Contains("Released 0 records", (await stream.CommandAsync("release", incident, incident)).Output);
        stream.SendReadings(500, faultEvery: 10, partitions: 1);
        await stream.RunToEndAsync();
        Assert.Contains("Released 50 records", (await stream.CommandAsync("release", incident, "--delivery", "at-least-once")).Output);

        var released = stream.Read(stream.Topics.Clean).FindAll(seen => seen.Header(StageHeaders.Released) == incident);
        Assert.Equal(stream.Read(stream.Topics.Input).Where(IsFault).Select(seen => seen.Identity), released.Select(seen => seen.Identity));
    }

    [Fact]
    public async Task Release_repeats_nothing_when_the_rejected_topic_holds_records_twice_and_out_of_order()
    {
        using var stream = new TestStream();
        await RaiseIncidentAsync(stream);
        var incident = stream.Events<IncidentOpened>().Single(news => news.Incident.Values?.Low == -999).Incident;
        var shuffled = stream.Topics with { Rejected = stream.Topics.Input };
        var rejected = stream.Read(stream.Topics.Rejected).FindAll(IsFault);
        rejected.Reverse();
        rejected.Concat(rejected).ToList().ForEach(seen => stream.Send(1, seen.Message));
        stream.Flush();
        var options = new KafkaOptions(shuffled, "group") { Delivery = Delivery.AtLeastOnce };

        Assert.Equal(new ReleaseCount { Released = 100 }, await ReleaseAsync());
        Assert.Equal(new ReleaseCount { Earlier = 100 }, await ReleaseAsync());
        Assert.Equal(100, Faults(stream, stream.Topics.Clean));

        Task<ReleaseCount> ReleaseAsync() => Crew.OnThread(() =>
            new Release(stream.Kafka, options, new() { Incident = incident }, stream.Patience, CancellationToken.None) { BytesPerTransaction = 2000 }
                .Run(isDryRun: false));
    }

    [Fact]
    public async Task Release_takes_records_by_offsets_time_and_field_and_an_incident_then_gives_only_the_rest()
    {
        using var stream = new TestStream();
        string incident = await RaiseIncidentAsync(stream);

        Assert.Equal(2, (await stream.CommandAsync("release")).ExitCode);
        Assert.Contains("the lower one first", (await stream.CommandAsync("release", "--offsets", "0:9-5")).Error);
        Assert.Contains("must be a time", (await stream.CommandAsync("release", "--since", "1/2/2030")).Error);
        Assert.Contains("No rejected record meets", (await stream.CommandAsync("release", "--until", "2001-01-01", "--dry-run")).Output);
        var byField = await stream.CommandAsync("release", "--since", "1h", "--field", "temperature", "--offsets", "5000-", "--dry-run");
        Assert.Contains("Would release 100 records", byField.Output);
        Assert.Contains("Released 11 records", (await stream.CommandAsync("release", "--offsets", "0:5000-5099,0:5109,1:5119")).Output);
        Assert.Matches("Released 89 records.*\n  Released before: 11 records", (await stream.CommandAsync("release", incident)).Output);
        Assert.Equal(100, Faults(stream, stream.Topics.Clean));
    }

    [Fact]
    public async Task Release_says_when_retention_has_taken_its_records()
    {
        using var stream = new TestStream(needsFaults: true);
        string incident = await RaiseIncidentAsync(stream);

        // The embedded broker keeps the last 5 MiB.
        using (var writer = stream.Kafka.OpenWriter(transactionalId: null, OutputTopic.DefaultMaxBytes))
        {
            byte[] noise = new byte[900_000];
            new Random(1).NextBytes(noise);
            Enumerable.Range(0, 7).ToList().ForEach(_ => writer.Send(new(new(stream.Topics.Rejected, 0), null, noise)));
            stream.Patience.Resume("fill the topic", writer.Flush);
        }

        Assert.Contains("whose retention has deleted them: 100 records", (await stream.CommandAsync("release", incident)).Output);
        Assert.Contains("Retention has deleted the oldest", (await stream.CommandAsync("release", "--since", "1h")).Output);
    }

    [Fact]
    public async Task Release_leaves_out_what_shadow_mode_never_held_back()
    {
        using var stream = new TestStream();
        string incident = await RaiseIncidentAsync(stream, "--shadow");

        var result = await stream.CommandAsync("release", incident);

        Assert.Contains("Never held back, as the stage ran with --shadow: 100 records", result.Output);
        Assert.Equal(100, Faults(stream, stream.Topics.Clean));
    }

    [Fact]
    public async Task Release_gives_windows_to_a_topic_of_windows_and_a_mistyped_id_changes_nothing()
    {
        using var stream = new TestStream();
        string incident = await RaiseIncidentAsync(stream, "--emit", "windows");

        var mistyped = await stream.CommandAsync("release", incident, incident[..^1]);
        Assert.Equal(1, mistyped.ExitCode);
        Assert.Contains($"no incident {incident[..^1]}. Did you mean {incident}?", mistyped.Error);
        Assert.Equal(0, Faults(stream, stream.Topics.Clean));

        await stream.CommandAsync("release", incident);
        var document = JsonElement.Parse(Assert.Single(stream.Read(stream.Topics.Clean), IsFault).Text);
        Assert.Equal((incident, 100), (document.GetProperty("released").GetString(), document.GetProperty("records").GetArrayLength()));
    }

    private static bool IsFault(Seen seen) => seen.Text.Contains("-999");

    private static int Faults(TestStream stream, string topic) => stream.Read(topic).Count(IsFault);

    private static async Task<string> RaiseIncidentAsync(TestStream stream, params string[] flags)
    {
        stream.SendReadings(5000, partitions: 1);
        stream.SendReadings(1000, faultEvery: 10, partitions: 1);
        await stream.RunToEndAsync(flags);
        return Assert.Single(stream.Events<IncidentOpened>(), news => news.Incident.Values?.Low == -999).Incident.Id;
    }
}
