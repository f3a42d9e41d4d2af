using System.Text;
using WfStream.Actors.Incidents;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Host.Tests.Wire;

public sealed class PartitionTests
{
    [Fact]
    public async Task A_fault_in_every_partition_is_one_line_in_the_log_and_one_id_for_every_command()
    {
        using var stream = new TestStream();
        stream.SendReadings(2000);
        stream.SendReadings(900, faultEvery: 9);

        var run = await stream.RunToEndAsync();

        var parts = stream.Events<IncidentOpened>().ConvertAll(news => news.Incident).FindAll(part => part.Check == "error-code");
        string id = stream.Events<IncidentEvent>().Last(news => news.Incident.Id == parts[0].Id).Incident.Fault!;
        Assert.Equal(TestStream.Partitions, parts.Count);
        Assert.Single(run.Error.Split('\n'), line => line.Contains($"Incident {id} opened", StringComparison.Ordinal));
        Assert.Contains("Released 25 records", (await stream.CommandAsync("release", parts[0].Id)).Output);
        Assert.Contains("Released 75 records", (await stream.CommandAsync("release", id)).Output);
        Assert.Contains("Released before: 100 records", (await stream.CommandAsync("release", id)).Output);
        Assert.Equal(100, stream.Read(stream.Topics.Clean).Count(seen => seen.Header(StageHeaders.Released) is not null));
        Assert.Contains("Accepted: temperature", (await stream.CommandAsync("accept", id)).Output);
        Assert.Contains($"{id}: Withdrawn: temperature", (await stream.CommandAsync("withdraw", id)).Output);
    }

    [Theory]
    [InlineData(8, false)]
    [InlineData(7, true)]
    public async Task Inspect_says_when_devices_are_spread_over_partitions(int devices, bool areSpread)
    {
        using var stream = new TestStream();
        for (int i = 0; i < 400; i++)
        {
            string value = $$"""{"device":"pump-{{i % devices}}","temperature":{{20 + (i % devices)}}.{{i * 37 % 100}}}""";
            stream.Send(i % TestStream.Partitions, new() { Value = Encoding.UTF8.GetBytes(value) });
        }

        stream.Flush();
        var result = await stream.CommandAsync("inspect");

        Assert.Equal(0, result.ExitCode);
        Assert.Equal(areSpread, result.Error.Contains($"{devices} of {devices} series are spread over several partitions, up to 4"));
    }
}
