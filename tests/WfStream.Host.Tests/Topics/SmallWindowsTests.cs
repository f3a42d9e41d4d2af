using WfStream.Actors.Errors;
using WfStream.Host.Settings;

namespace WfStream.Host.Tests.Topics;

public sealed class SmallWindowsTests
{
    [Theory]
    [InlineData("", true)]
    [InlineData("sensitivity=2", true)]
    [InlineData("small-windows=apart", false)]
    [InlineData("max-wait=5s", false)]
    [InlineData("window=10", false)]
    [InlineData("window-time=1m", false)]
    [InlineData("window-bytes=1MiB", false)]
    [InlineData("alpha=0.1", false)]
    [InlineData("emit=windows", false)]
    [InlineData("delivery=at-least-once", false)]
    [InlineData("max-wait=1s small-windows=joined", true)]
    public void Windows_are_joined_unless_a_given_setting_says_what_a_window_is(string given, bool areJoined) =>
        Assert.Equal(areJoined, PipelineSettings.ForTopic(Values(given)).Joining is not null);

    [Theory]
    [InlineData("emit=windows", "--emit windows")]
    [InlineData("delivery=at-least-once", "--delivery at-least-once")]
    public void Joining_is_refused_where_it_would_be_wrong(string given, string named) => Assert.Contains(
        named, Assert.Throws<SettingException>(() => PipelineSettings.ForTopic(Values($"{given} small-windows=joined"))).Message);

    private static SettingValues Values(string given) => new(
        from pair in given.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(each => each.Split('='))
        let setting = PipelineSettings.All.Concat(DeliverySettings.All).Single(each => each.Name == pair[0])
        select new GivenSetting(setting, [pair[1]], setting.Flag));
}
