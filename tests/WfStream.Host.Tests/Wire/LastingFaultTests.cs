using System.Text;
using WfStream.Actors.Incidents;
using WfStream.Host.Monitoring;

namespace WfStream.Host.Tests.Wire;

public sealed class LastingFaultTests
{
    private readonly Random random = new(1);
    private int sent;

    [Fact]
    public async Task A_change_of_unit_in_every_record_is_one_critical_incident_across_a_restart_until_it_is_accepted_and_released()
    {
        using var stream = new TestStream();
        Send(stream, 2495, factor: 1, level: 20);
        Send(stream, 505, factor: 1000, level: 20);
        await stream.RunToEndAsync();
        string incident = Assert.Single(stream.Events<IncidentOpened>()).Incident.Fault!;

        await using var stage = new ToolTask(["run", .. stream.Flags, "--http", "0", "--window", "10", "--max-wait", "1h"]);
        Send(stream, 200, factor: 1000, level: 20);
        await stage.ServesAsync(MetricSet.Path, @"wfstream_check_rejections_total\{[^}]*wrong-unit[^}]*\} [1-9]");
        await stage.ServesAsync(MetricSet.Path, @"wfstream_incidents_critical\{[^}]*\} 1\b");
        await stage.FindAsync($@"(ERROR .*Incident {incident} goes on.*\[wrong-unit\].*CRITICAL)");
        await stage.ServesAsync(MetricSet.Path, @"wfstream_windows_total\{[^}]*\} 20\b");

        Assert.Equal(0, (await stream.CommandAsync("accept", incident)).ExitCode);
        await stage.SaysAsync($"Incident {incident} is accepted");
        Send(stream, 300, factor: 1000, level: 20.5);
        await stage.ServesAsync(MetricSet.Path, @"wfstream_windows_total\{[^}]*\} 50\b");
        await stage.ServesAsync(MetricSet.Path, @"wfstream_incidents_critical\{[^}]*\} 0\b");
        await stage.TerminateAsync();

        Assert.Single(stream.Events<IncidentOpened>());
        Assert.Equal(705, Assert.Single(stream.Events<IncidentClosed>()).Incident.Rejected);
        Assert.Contains("Released 705 records", (await stream.CommandAsync("release", incident)).Output);
        Assert.Equal(sent, stream.Read(stream.Topics.Clean).Count);
    }

    private void Send(TestStream stream, int count, double factor, double level)
    {
        for (int end = sent + count; sent < end; sent++)
        {
            double temperature = factor * (level + (2 * Math.Sin(sent / 50.0)) + (random.NextDouble() / 10));
            string json = $$"""{"temperature":{{temperature:F3}},"flow":{{5 + random.NextDouble():F3}}}""";
            stream.Send(0, new() { Value = Encoding.UTF8.GetBytes(json) });
        }

        stream.Flush();
    }
}
