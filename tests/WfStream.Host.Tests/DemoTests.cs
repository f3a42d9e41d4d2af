using System.Globalization;
using System.Text.RegularExpressions;
using WfStream.Host.Demo;
using WfStream.Host.Tests.Commands;

namespace WfStream.Host.Tests;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_accounts_for_every_record_and_catches_the_faults()
    {
        // Windows that close on count alone make the verdicts independent of the machine's speed.
        var result = await new Tool().RunAsync("demo", "--records", "30000", "--rate", "0", "--max-wait", "1h", "--http", "off");

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Matches(@"Embedded broker: 127\.0\.0\.1:\d+", result.Error);
        Assert.Contains("30,000 records went in; 0 did not come out, and 0 came out twice.", result.Output);
        Assert.InRange(Percent("bad"), 90, 100);
        Assert.InRange(Percent("good"), 0, 0.3);
        Assert.All(Fault.All, fault => Assert.Matches($@"{Regex.Escape(fault.Name)} +[\d,]+ +[1-9]", result.Output));
        Assert.All(
            [
                @"temperature is stuck at .* pump=pump-17.*\[flat-line\]",
                @"mode holds a placeholder .* site=dairy",
                @"power looks 1,000 times too large .* CRITICAL",
            ],
            incident => Assert.Matches(incident, result.Error));

        double Percent(string kind) => double.Parse(Regex.Match(result.Output, $@"{kind} records \(([\d.]+)%").Groups[1].Value, CultureInfo.InvariantCulture);
    }

    [Fact]
    public async Task A_setting_that_the_stage_refuses_ends_the_demo_with_its_message()
    {
        var result = await new Tool().RunAsync("demo", "--alpha", "0.1", "--sensitivity", "2", "--http", "off");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains("--sensitivity needs --alpha auto", result.Error);
    }

    [Fact]
    public void The_scoreboard_shows_a_miss_a_wrong_rejection_a_loss_and_a_repeat()
    {
        var scoreboard = new Scoreboard();
        Fault?[] truth = [Fault.All[0], Fault.All[0], null, null, null];
        foreach (var (number, fault) in truth.Index())
        {
            scoreboard.Sent(new FleetMessage(number, "", [], fault));
        }

        foreach (var (number, rejected) in new[] { (0, true), (1, false), (2, true), (3, false), (3, false) })
        {
            scoreboard.Arrived(number, rejected);
        }

        Assert.EndsWith(
            """
            Caught 1 of 2 bad records (50.00%) and missed 1.
            Wrongly rejected 1 of 2 good records (50.00%).
            5 records went in; 1 did not come out, and 1 came out twice.
            """,
            scoreboard.ToString());
    }
}
