using System.Text;
using WfStream.Connectors.Kafka.Options;
using WfStream.Host.Settings;
using WfStream.Host.Tests.Clean;

namespace WfStream.Host.Tests.Wire;

public sealed class DeliverySettingTests
{
    [Fact]
    public async Task A_record_that_is_too_large_is_set_aside_and_the_others_are_published()
    {
        using var stream = new TestStream();
        using var folder = new Folder();
        stream.SendReadings(100, partitions: 1);
        stream.Send(0, new() { Value = Encoding.UTF8.GetBytes(new string('?', 30_000)) });
        stream.SendReadings(100, partitions: 1);

        await stream.RunToEndAsync("-X", "message.max.bytes=20000", "--set-aside", folder[""]);

        Assert.Equal([$"{stream.Topics.Input}-0-100.json"], folder.Names);
        Assert.True(stream.IsAllOut());
    }

    [Fact]
    public async Task The_properties_of_created_topics_are_set_for_all_or_for_one()
    {
        var overrides = TopicOverrides.None;
        string[] flags = ["--topic-config", "retention.ms=1000", "--topic-config", "rejected.retention.ms=-1"];

        await using var tool = new ToolTask(["run", "--brokers", "unused", "--input", "t", .. flags], instead: invocation =>
            Task.FromResult(overrides = DeliverySettings.Read(invocation.Settings).TopicOverrides));

        await tool.ExitsAsync();
        Assert.Equal("1000", overrides.For(TopicRole.Clean)["retention.ms"]);
        Assert.Equal("-1", overrides.For(TopicRole.Rejected)["retention.ms"]);
    }
}
