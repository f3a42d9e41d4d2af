using System.CommandLine;
using System.CommandLine.Parsing;
using WfStream.Scripts;
using WfStream.Speed.Experiments;
using WfStream.Speed.Peers;
using WfStream.Speed.Rigs;

namespace WfStream.Speed;

/// <summary>A verb for each experiment on the tool's speed and memory, and one for all of them.</summary>
internal static class SpeedCommands
{
    private static readonly Experiment[] Experiments =
    [
        new("clean", "Times a file, plain and as a fleet, beside Isolation Forest.", FileSpeed.BesideForestAsync),
        new("run", "Times a fleet's topic beside a bare loop and Streamiz.", TopicSpeed.FleetAsync),
        new("run-plain", "Times a topic without devices beside a bare loop, with each delivery.", TopicSpeed.PlainAsync),
        new("series", "Time and memory of 10,000 and 100,000 devices, and their takeover.", ManySeries.MeasureAsync),
        new("installed", "Packs and installs the tool, and times it beside the published one.", Installed.CompareAsync),
        new("start", "Times the tool on ten records.", StartUp.TenRecordsAsync),
        new("demo", "Times the demo from its start to its first incident.", StartUp.FirstIncidentAsync),
        new("latency", "Times windows from their close to their commit, at half load.", Latency.MeasureAsync),
        new("workers", "Times one large window on one worker and on two.", SolveSpeed.TwoWorkersAsync),
        new("actors", "Times one window through the actors and through the library.", SolveSpeed.ThroughActorsAsync),
        new("scale", "Times ten times the records, window, fields, groups and partitions.", Scaling.TenTimesAsync),
        new("memory", "Follows the resident memory over ten million records.", Memory.OverTenMillionAsync),
        new("large-objects", "Counts the allocations on the large-object heap.", Memory.LargeObjectsAsync),
    ];

    private static readonly Option<string> ToolCommand = new("--tool")
    {
        Description = "The command of another build of the tool. The latency, workers, actors and large-objects ignore it.",
    };

    private static readonly Option<string> PeerCommand = new("--peer")
    {
        Description = "A command in place of Isolation Forest. It is given: clean FILE --verdicts FILE.",
    };

    private static readonly Option<double> Size = new("--size")
    {
        Description = "The share of the usual records and repeats, to try an experiment out.",
        DefaultValueFactory = _ => 1,
    };

    public static Command[] Create() =>
    [
        .. Experiments.Select(each => Verb(each.Name, each.Summary, [each])),
        Verb("speed", "Runs all of the above.", Experiments),
        Peer(BareLoop.Verb, BareLoop.Run),
        Peer(StreamizCopy.Verb, StreamizCopy.Run),
    ];

    private static Command Verb(string name, string summary, Experiment[] experiments)
    {
        var command = new Command(name, summary) { ToolCommand, PeerCommand, Size };
        command.SetAction(async (given, _) =>
        {
            using var bench = BenchOf(given);
            foreach (var experiment in experiments)
            {
                Console.WriteLine(experiment.Name);
                await experiment.Run(bench);
            }
        });
        return command;
    }

    private static Bench BenchOf(ParseResult given)
    {
        double size = given.GetValue(Size);
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 0.01, Size.Name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, 1, Size.Name);
        var tool = Words(ToolCommand) is [_, ..] other ? new Tool(other) : Tool.BuiltAlong();
        return new Bench(tool, () => Words(PeerCommand) is [_, ..] peer ? peer : Python.Command("isolation_forest.py"), size);

        string[] Words(Option<string> option) => [.. CommandLineParser.SplitCommandLine(given.GetValue(option) ?? "")];
    }

    /// <summary>A peer is timed as a process of its own, as the stage is.</summary>
    private static Command Peer(string verb, Action<string, string, bool> copy)
    {
        Argument<string> brokers = new("brokers"), topic = new("topic"), delivery = new("delivery");
        var command = new Command(verb) { Arguments = { brokers, topic, delivery }, Hidden = true };
        command.SetAction(given => copy(
            given.GetRequiredValue(brokers), given.GetRequiredValue(topic), given.GetValue(delivery) == "exactly-once"));
        return command;
    }

    private sealed record Experiment(string Name, string Summary, Func<Bench, Task> Run);
}
