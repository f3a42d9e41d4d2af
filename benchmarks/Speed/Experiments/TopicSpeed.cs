using MathNet.Numerics.Statistics;
using WfStream.Actors.Events;
using WfStream.Speed.Peers;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Times <c>wfstream run</c> on the embedded broker, which shares the same cores.</summary>
internal static class TopicSpeed
{
    public const int Partitions = 24;

    private const int WarmRounds = 5;
    private const int Devices = 1000;
    private const string ExactlyOnce = "exactly-once";

    /// <summary>The median time that the whole process takes over a backlog. It must publish every record.</summary>
    public static Task<double> StageSecondsAsync(Bench bench, int partitions, int each) => bench.MedianAsync(runs: 3, async () =>
    {
        using var topic = new Topic(partitions);
        await topic.FillAsync(Enumerable.Repeat(new Readings(each).Records().ToArray(), partitions));
        using var stage = topic.Stage(bench.Tool, "--until-end");
        double seconds = await stage.SecondsAsync();
        long published = await topic.PublishedAsync();
        return published >= partitions * each
            ? seconds
            : throw new InvalidDataException($"{published:N0} of {partitions * each:N0} records came out.");
    });

    /// <summary>The devices wander on from one backlog to the next. The stage is not told that the key names them.</summary>
    public static async Task FleetAsync(Bench bench)
    {
        var (rounds, each) = Extent(bench);
        var streams = Readings.Fleets(Partitions, Devices, rounds * each)
            .Select(fleet => fleet.Records().Chunk(each).GetEnumerator())
            .ToList();
        var backlogs = Enumerable.Range(0, rounds).Select(_ => streams.Select(Next).ToArray());
        await RequireDevicesFoundAsync(bench);
        using Contender stage = Stage(bench, ExactlyOnce),
            bare = Peer("the bare loop", BareLoop.Verb, ExactlyOnce),
            streamiz = Peer("Streamiz", StreamizCopy.Verb, ExactlyOnce);
        await RaceAsync(ExactlyOnce, backlogs, stage, bare, streamiz);

        static Record[] Next(IEnumerator<Record[]> stream) => stream.MoveNext() ? stream.Current : [];
    }

    public static async Task PlainAsync(Bench bench)
    {
        var (rounds, each) = Extent(bench);
        var backlogs = Enumerable.Range(0, rounds)
            .Select(round => Enumerable.Repeat(new Readings(each, Seed: round).Records().ToArray(), Partitions).ToArray());
        foreach (string delivery in new[] { ExactlyOnce, "at-least-once" })
        {
            using Contender stage = Stage(bench, delivery), bare = Peer("the bare loop", BareLoop.Verb, delivery);
            await RaceAsync(delivery, backlogs, stage, bare);
        }
    }

    /// <summary>A stage that took the fleet for one stream would do less work. An untimed window shows what it does.</summary>
    private static async Task RequireDevicesFoundAsync(Bench bench)
    {
        using var topic = new Topic(partitions: 1);
        await topic.FillAsync([Readings.Fleets(Partitions, Devices, each: 1000)[0].Records()]);
        using var follower = await Follower.StartAsync(topic, topic.Names.Events);
        using var stage = topic.Stage(bench.Tool, "--until-end");
        await stage.SecondsAsync();
        await follower.FollowAsync(Task.CompletedTask);
        if (!follower.Events.Exists(news => news.Data is FieldsChosen { SeriesByKey: true }))
        {
            throw new InvalidDataException("The stage did not find that the key names a device.");
        }
    }

    /// <summary>How many backlogs there are, and how many records each has in a partition: whole windows.</summary>
    private static (int Rounds, int Each) Extent(Bench bench) =>
        (1 + bench.Sized(WarmRounds), 1000 * bench.Sized(Topic.PartitionHolds / 1000));

    private static Contender Stage(Bench bench, string delivery) => new("wfstream run", Partitions, topic =>
        topic.Stage(bench.Tool, "--delivery", delivery, "-X", $"session.timeout.ms={Contender.SessionMs}"));

    private static Contender Peer(string name, string verb, string delivery) =>
        new(name, Partitions, topic => Tool.Self.Start(verb, topic.Brokers, topic.Names.Input, delivery));

    /// <summary>All take turns at one backlog after another. The first includes starting, compiling and learning.</summary>
    private static async Task RaceAsync(string title, IEnumerable<Record[][]> backlogs, params Contender[] contenders)
    {
        var rates = Array.ConvertAll(contenders, _ => new List<double>());
        foreach (var backlog in backlogs)
        {
            foreach (var (contender, own) in contenders.Zip(rates))
            {
                own.Add(await contender.RateAsync(backlog));
            }
        }

        Report("from a cold start", ..1);
        Report("running", 1..);

        void Report(string phase, Range rounds)
        {
            var ours = rates[0][rounds];
            Console.WriteLine($"  {title}, {phase}: {contenders[0].Name} {ours.Median():N0} records/s");
            foreach (var (peer, theirs) in contenders.Zip(rates, (peer, all) => (peer, all[rounds])).Skip(1))
            {
                List<double> ratios = [.. ours.Zip(theirs, (our, their) => our / their)];
                string range = ratios.Count > 1 ? $" ({ratios.Min():F2} to {ratios.Max():F2})" : "";
                Console.WriteLine($"    {ratios.Median():F2}{range} of {peer.Name}, at {theirs.Median():N0} records/s");
            }
        }
    }
}
