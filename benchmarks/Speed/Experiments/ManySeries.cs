using WfStream.Actors.Events;
using WfStream.Actors.Publishing;
using WfStream.Actors.Storage;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Time and memory of large fleets, whose devices each have ten fields and a past of their own.</summary>
internal static class ManySeries
{
    /// <summary>Records of each device. It is more than a series needs to be judged by its own past.</summary>
    private const int Past = 40;

    /// <summary>The embedded broker has room for the state of no more devices in a partition, nor for more of their past.</summary>
    private const int PerPartition = 1000;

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
        string log = await clean.KillAsync();
        Require(!log.Contains(DegradedCauses.GroupsEvicted, StringComparison.Ordinal), $"Devices were evicted:\n{log}");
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
            var cost = await CostAsync(bench, topic, follower, devices * Past);
            int stored = follower.CountKeys(StateKeys.Devices);
            Require(stored == devices, $"The state has {stored:N0} of {devices:N0} devices.");
            Console.WriteLine($"    run on {partitions} partitions: {cost}, and {follower.StateBytes >> 20:N0} MiB of state");

            // The broker has dropped the oldest entries, where a real one would have compacted them.
            await topic.FillAsync(follower.State, topic.Names.State);
        }

        await topic.FillAsync(fleets.Select(fleet => fleet.Records().TakeLast(PerPartition)));
        await TakeOverAsync(bench, topic, devices);
    }

    /// <summary>A new instance takes all partitions, and finds one more record of each device.</summary>
    private static async Task TakeOverAsync(Bench bench, Topic topic, int devices)
    {
        using var follower = await Follower.StartAsync(topic, topic.Names.Events);
        var cost = await CostAsync(bench, topic, follower, devices);
        var assigned = follower.Events.First(news => news.Data is Lifecycle { Phase: LifecyclePhase.Assigned }).Time;
        var windows = follower.Events.FindAll(news => news.Data is WindowCleaned);
        Require(!windows.Exists(news => news.Data is WindowCleaned { WarmingUp: true }), "A partition started cold.");
        Console.WriteLine($"    takeover: {(windows.Max(news => news.Time) - assigned).TotalSeconds:F1} s from the assignment "
            + $"until every device was judged again, in {cost.Mebibytes:N0} MiB");
    }

    /// <summary>It is stopped from outside. With <c>--until-end</c>, each partition would free its memory as it finished.</summary>
    private static async Task<Cost> CostAsync(Bench bench, Topic topic, Follower follower, int records)
    {
        using var stage = topic.Stage(bench.Tool, "--group-by-key", "-X", "session.timeout.ms=10000");
        var running = stage.CostAsync();
        await follower.UntilCleanedAsync(records, running);
        await (running.IsCompleted ? running : stage.StopAsync());
        await follower.FollowAsync(running);
        var cost = await running;
        RequireWhole(follower.Events, records);
        return cost;
    }

    /// <summary>An eviction, or state that could not be restored, would make the figures too good.</summary>
    private static void RequireWhole(List<EventEnvelope> events, int records)
    {
        var news = events.ConvertAll(envelope => envelope.Data);
        var degraded = news.OfType<Degraded>().FirstOrDefault();
        Require(degraded is null, $"{degraded?.Describe()}");
        int cleaned = news.OfType<WindowCleaned>().Sum(window => window.Records);
        Require(cleaned == records, $"The stage cleaned {cleaned:N0} of {records:N0} records.");
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
