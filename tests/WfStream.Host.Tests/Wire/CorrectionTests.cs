using System.Text;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;

namespace WfStream.Host.Tests.Wire;

public sealed class CorrectionTests
{
    [Fact]
    public async Task A_withdrawal_takes_effect_in_the_next_window_although_the_fault_was_learned()
    {
        using var stream = new TestStream { Keys = 1 };
        stream.SendReadings(5000, partitions: 1);
        stream.SendReadings(1000, faultEvery: 10, partitions: 1);
        await stream.RunToEndAsync();
        string incident = Assert.Single(stream.Events<IncidentOpened>(), news => news.Incident.Values?.Low == -999).Incident.Id;
        Assert.Contains("No incident is accepted", (await stream.CommandAsync("withdraw", incident)).Error);
        await stream.CommandAsync("accept", incident);
        stream.SendReadings(8000, faultEvery: 10, partitions: 1);
        await stream.RunToEndAsync();

        Assert.Contains("Would withdraw: temperature", (await stream.CommandAsync("withdraw", incident, "--dry-run")).Output);
        Assert.Contains("Withdrawn: temperature", (await stream.CommandAsync("withdraw", incident)).Output);
        Assert.Contains("Withdrawn before", (await stream.CommandAsync("withdraw", incident)).Output);
        stream.SendReadings(1000, faultEvery: 10, partitions: 1);
        await stream.RunToEndAsync();

        Assert.Equal(200, stream.Read(stream.Topics.Rejected).Count(seen => seen.Text.Contains("-999")));
    }

    [Fact]
    public async Task Rejecting_a_regime_change_restores_the_baseline_from_before_it()
    {
        using var stream = new TestStream { Keys = 1 };
        stream.SendReadings(5000, partitions: 1);
        stream.SendReadings(6000, partitions: 1, level: 45);
        var log = await stream.RunToEndAsync();
        string id = Assert.Single(stream.Events<RegimeChanged>()).Id!;
        Assert.Contains(id, log.Error);

        Assert.Contains($"Did you mean {id}?", (await stream.CommandAsync("reject", id[..^1])).Error);
        Assert.Matches("Would restore the baseline.* from before offset", (await stream.CommandAsync("reject", id, "--dry-run")).Output);
        Assert.Empty(stream.Read(stream.Topics.Control));
        Assert.Equal(0, (await stream.CommandAsync("reject", id)).ExitCode);
        stream.SendReadings(100, partitions: 1, level: 45);
        stream.SendReadings(900, partitions: 1);
        await stream.RunToEndAsync();

        Assert.InRange(stream.Events<WindowCleaned>()[^1].Rejected, 100, 105);
        Assert.Single(stream.Events<RegimeChanged>());
    }

    [Fact]
    public async Task A_reset_forgets_one_series_or_all_of_them_once()
    {
        using var stream = new TestStream();
        stream.SendReadings(8000, partitions: 1);
        await stream.RunToEndAsync("--group-by-key");

        Assert.Contains("it is new or mistyped", (await stream.CommandAsync("reset", "sensor-3x", "--dry-run")).Output);
        Assert.Contains("Would reset every baseline", (await stream.CommandAsync("reset", "--dry-run")).Output);
        Assert.Contains("Reset the baseline of sensor-15", (await stream.CommandAsync("reset", "sensor-15")).Output);
        Assert.Equal(["sensor-7"], await CaughtAsync());

        await stream.CommandAsync("reset");
        Assert.Empty(await CaughtAsync());

        stream.SendReadings(8000, partitions: 1);
        await stream.RunToEndAsync("--group-by-key");
        Assert.Equal(["sensor-7", "sensor-15"], await CaughtAsync());

        // One reading of each series, of which two are a little too warm: only a baseline can tell.
        async Task<IEnumerable<string>> CaughtAsync()
        {
            int before = stream.Read(stream.Topics.Rejected).Count;
            for (int series = 0; series < 16; series++)
            {
                stream.SendReadings(1, partitions: 1, level: series % 8 == 7 ? 40 : 20);
            }

            await stream.RunToEndAsync("--group-by-key");
            return stream.Read(stream.Topics.Rejected).Skip(before).Select(seen => Encoding.UTF8.GetString(seen.Message.Key!));
        }
    }
}
