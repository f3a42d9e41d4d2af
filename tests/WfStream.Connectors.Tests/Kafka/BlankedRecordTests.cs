using System.Text;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Releasing;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Connectors.Tests.Kafka.Simulated;
using static WfStream.Connectors.Tests.Kafka.Simulated.Deployment;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class BlankedRecordTests : QuietKit
{
    private const string Original = """{"a":81,"b":5}""";
    private const string Copy = """{"a":null,"b":5}""";

    private static readonly Selection ByRule = new() { Reason = "rule" };

    [Fact]
    public async Task The_copy_names_its_fields_and_the_original_is_released_only_on_demand_and_once()
    {
        var stage = await RanAsync(options => options);

        var copy = stage.Log.Read(Topics.Clean).Last().Message.Headers;
        string[] names = [StageHeaders.Blanked, StageHeaders.Reason, StageHeaders.SourceOffset];
        Assert.Equal(["""["a"]""", "rule", "20"], names.Select(name => Text(copy, name)));
        Assert.Equal([$"k={Original}"], stage.Read(Topics.Rejected));
        Assert.Equal(new ReleaseCount { Blanked = 1 }, await stage.ReleaseAsync(ByRule));
        Assert.Equal(new ReleaseCount { Released = 1 }, await stage.ReleaseAsync(ByRule, includesBlanked: true));
        Assert.Equal(new ReleaseCount { Earlier = 1 }, await stage.ReleaseAsync(ByRule, includesBlanked: true));
        Assert.Equal([$"k={Copy}", $"k={Original}"], stage.Read(Topics.Clean).Skip(20));
        Assert.Equal("blanked", Text(stage.Log.Read(Topics.Clean).Last().Message.Headers, StageHeaders.Replaces));
    }

    [Fact]
    public async Task In_shadow_the_clean_topic_gets_the_original_alone()
    {
        var stage = await RanAsync(options => options with { Shadow = true });

        Assert.Equal([$"k={Original}"], stage.Read(Topics.Clean).Skip(20));
        Assert.Equal(new ReleaseCount { Shadow = 1 }, await stage.ReleaseAsync(ByRule, includesBlanked: true));
    }

    [Fact]
    public async Task A_window_s_message_holds_the_copy()
    {
        var stage = await RanAsync(options => options with { Emit = Emit.Windows });

        Assert.Contains($"\"reason\":\"rule\",\"blanked\":[\"a\"],\"key\":\"k\",\"value\":{Copy}", Assert.Single(stage.Read(Topics.Clean)));
    }

    private static string Text(Headers headers, string name) => Encoding.UTF8.GetString(headers.GetLastBytes(name));

    private async Task<Deployment> RanAsync(Func<KafkaOptions, KafkaOptions> change)
    {
        var stage = new Deployment(Sys) { Blanks = true };
        stage.Options = change(stage.Options);
        stage.SendReadings(20);
        stage.Send("k", Original);
        await stage.RunAsync();
        return stage;
    }
}
