using WfStream.Host.Monitoring;

namespace WfStream.Host.Tests.Wire;

public sealed class AddressTests
{
    [Fact]
    public async Task When_every_broker_moves_the_stage_starts_again_from_the_bootstrap_addresses()
    {
        using var stream = new TestStream(needsFaults: true);
        using var former = new Gateway(stream.Brokers);
        using var latter = new Gateway(stream.Brokers);
        latter.Close();
        stream.SendReadings(100, partitions: 1);
        await using var stage = new ToolTask(
        [
            "run", "--brokers", $"{former.Address},{latter.Address}", "--input", stream.Topics.Input, "--connect-timeout", "2m",
            "--http", "0", "--no-dashboard", "--max-wait", "100ms", "-X", "transaction.timeout.ms=4000",
        ]);
        await stage.ServesAsync(MetricSet.Path, @"wfstream_windows_total\{[^}]*\} [1-9]");

        former.Close();
        latter.Open();
        stream.SendReadings(100, partitions: 1);

        await stage.UntilAsync(stream.IsAllOut);
        await stage.ServesAsync(HealthRoutes.Ready, "^200");
        await stage.TerminateAsync();
        stream.AssertNothingLost(mayRepeat: true);
    }
}
