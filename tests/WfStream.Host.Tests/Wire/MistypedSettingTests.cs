using WfStream.Actors.Events;

namespace WfStream.Host.Tests.Wire;

public sealed class MistypedSettingTests
{
    [Fact]
    public async Task A_group_that_the_records_lack_stops_a_deployment_and_leaves_its_baselines()
    {
        using var stream = new TestStream();
        stream.SendReadings(5000, partitions: 1);
        await stream.RunToEndAsync();
        stream.SendReadings(100, faultEvery: 10, partitions: 1);

        var mistyped = await stream.CommandAsync("run", "--until-end", "--http", "off", "--group-by", "dve");

        Assert.True(mistyped.ExitCode == 2, mistyped.Error);
        Assert.Contains("--group-by names 'dve'", mistyped.Error);
        await stream.RunToEndAsync();
        Assert.True(stream.Events<WindowCleaned>()[^1] is { FirstOffset: 5000, WarmingUp: false, Rejected: 10 });
        stream.AssertNothingLost(mayRepeat: false);
    }
}
