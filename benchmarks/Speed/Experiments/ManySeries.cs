using WfStream.Actors.Events;
using WfStream.Actors.State;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Time and memory of large fleets, whose devices each have ten fields and a past of their own.</summary>
internal static class ManySeries
{
    /// <summary>Records of each device. It is more than a series needs to be judged by its own past.</summary>
    private const int Past = 40;

    /// <summary>The embedded broker has room for the state of no more devices in a partition, nor for more of their past.</summary>
    private const int PerPartition = 1000;

    /// <summary>One device in this many has a spike just after the takeover.</summary>
    private const int Spiked = 100;

    /// <summary>About ten deviations of a device's noise, but under two of the fleet's, so only its own past shows it.</summary>
    private const double Spike = 15;

    public static async Task MeasureAsync(Bench bench)
    {
        foreach (int partitions in new[] { bench.Sized(10), bench.Sized(100) })
        {
            Console.WriteLine($"  {partitions * PerPartition:N0} devices with {Past} records each");
            await CleanAsync(bench, partitions * PerPartition);
            await RunAsync(bench, partitions);
        }
    }

    /// <summary>A file is one partition, so the limits of a partition must be raised.</summary>
    private static async Task CleanAsync(Bench bench, int devices)
    {
        string file = bench.FileOf(new Readings(devices * Past, Groups: devices) { Wanders = true });
        using var clean = bench.Tool.Start(
            "clean", file, "--group-by", "device", "--max-groups", $"{devices}", "--group-memory", "2GiB");
        var cost = await clean.CostAsync();
        if ((await clean.KillAsync()).Contains(DegradedCauses.GroupsEvicted, StringComparison.Ordinal))
        {
            throw new InvalidDataException("clean evicted devices.");
        }

        Console.WriteLine($"    clean: {cost}");
    }

    private static async Task RunAsync(Bench bench, int partitions)
    {
        int devices = partitions * PerPartition;
        var fleets = Readings.Fleets(partitions, devices, PerPartition * (Past + 1));
        using var topic = new Topic(partitions);
        await topic.FillAsync(fleets.Select(fleet => fleet.Records().SkipLast(PerPartition)));
        using (var follower = await Follower.StartAsync(topic, topic.Names.Events, topic.Names.State))
        {
            using var first = Stage(bench, topic);
            var running = first.CostAsync();
            await follower.FollowAsync(running);
            var cost = await running;
            RequireWhole(follower.Events, devices * Past);
            int stored = follower.CountKeys(StateKeys.Devices);
            Console.WriteLine($"    run on {partitions} partitions: {cost}; "
                + $"{stored:N0} devices in {follower.StateBytes >> 20:N0} MiB of state");

            // The broker has dropped the oldest entries, where a real one would have compacted them.
            await topic.FillAsync(follower.State, topic.Names.State);
        }

        await topic.FillAsync(fleets.Select(SpikedRound));
        await TakeOverAsync(bench, topic, devices);
    }

    /// <summary>A new instance takes all partitions, and finds one more record of each device.</summary>
    private static async Task TakeOverAsync(Bench bench, Topic topic, int devices)
    {
        using var follower = await Follower.StartAsync(topic, topic.Names.Events);
        using var second = Stage(bench, topic);
        var cost = await second.CostAsync();
        await follower.FollowAsync(Task.CompletedTask);
        RequireWhole(follower.Events, devices);
        var assigned = follower.Events.First(news => news.Data is Lifecycle { Phase: LifecyclePhase.Assigned }).Time;
        var judged = follower.Events.Where(news => news.Data is WindowCleaned).Max(news => news.Time);
        int rejected = follower.Events.Select(news => news.Data).OfType<WindowCleaned>().Sum(window => window.Rejected);
        Console.WriteLine($"    takeover: {(judged - assigned).TotalSeconds:F1} s from the assignment until every device "
            + $"was judged again; {rejected:N0} rejected, with {devices / Spiked:N0} spikes; the whole process {cost}");
    }

    private static Child Stage(Bench bench, Topic topic) =>
        topic.Stage(bench.Tool, "--until-end", "--group-by-key", "-X", "session.timeout.ms=10000");

    private static IEnumerable<Record> SpikedRound(Readings fleet) => fleet.Rows().TakeLast(PerPartition).Select((row, device) =>
    {
        row[0] += device % Spiked == 0 ? Spike : 0;
        return fleet.RecordOf(row, device);
    });

    /// <summary>An eviction, or state that could not be restored, would make the figures too good.</summary>
    private static void RequireWhole(List<EventEnvelope> events, int records)
    {
        var news = events.ConvertAll(envelope => envelope.Data);
        if (news.OfType<Degraded>().FirstOrDefault() is { } degraded)
        {
            throw new InvalidDataException($"The stage was degraded ({degraded.Cause}): {degraded.Message}");
        }

        int cleaned = news.OfType<WindowCleaned>().Sum(window => window.Records);
        if (cleaned != records)
        {
            throw new InvalidDataException($"The stage cleaned {cleaned:N0} of {records:N0} records.");
        }
    }
}
