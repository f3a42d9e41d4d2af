using System.CommandLine;
using WfStream.Accuracy.Cleaners;
using WfStream.Accuracy.Streams;
using WfStream.Solvers;
using WfStream.Solvers.Anchored;

namespace WfStream.Accuracy;

/// <summary>The <c>tables</c> verb, which scores the filter and its peers on tables with faults scattered in them.</summary>
internal sealed class TablesCommand
{
    private static readonly string[] Shuffled = ["shuttle", "pendigits", "annthyroid", "satellite", "smtp", "optdigits"];
    private static readonly string[] InFileOrder = ["cover", "smtp", "shuttle"];

    private readonly Option<DirectoryInfo> data =
        One<DirectoryInfo>("--data", "A folder of ADBench tables. Without it, the streams are generated.");

    private readonly Option<string[]> only = Several("--tables", "Only these tables.");
    private readonly Option<string> scenario = One<string>("--scenario", "Only this scenario.");
    private readonly Option<bool> further = One<bool>("--further-faults", "Other kinds of fault than the standard nine.");
    private readonly Option<string[]> fault = Several("--faults", "Only these kinds of fault in bursts.");
    private readonly Option<double> missing = One<double>("--missing", "The share of the good records' cells to leave empty.");
    private readonly Option<int> seeds = One("--seeds", "How many times to draw the streams.", 1);
    private readonly Option<int> firstSeed = One("--first-seed", "The seed of the first draw.", 1);
    private readonly Option<int> block = One("--block", "How many records a burst lasts for.", 500);
    private readonly Option<int> window = One("--window", "Records in a window.", 500);

    private readonly Option<bool> midWindow =
        One<bool>("--mid-window", "Halve the first window, so that bursts start inside windows.");

    private readonly Option<CleanerKind> kind =
        One<CleanerKind>("--cleaner", "The default mode, or a peer. The peers need complete records.");

    private readonly Option<Solver> solver = One<Solver>("--solver", "Sliced or Sinkhorn.");
    private readonly Option<double> sensitivity = One("--sensitivity", "As the tool's setting.", 1.0);
    private readonly Option<string[]> without = Several("--without", "Checks to turn off together.");
    private readonly Option<bool> listBlocks = One<bool>("--list-blocks", "Print what happened in every block.");

    public static Command Create() => new TablesCommand().Build();

    private static Option<T> One<T>(string name, string help) => new(name) { Description = help };

    private static Option<T> One<T>(string name, string help, T otherwise) =>
        new(name) { Description = help, DefaultValueFactory = _ => otherwise };

    private static Option<string[]> Several(string name, string help) =>
        new(name) { Description = help, AllowMultipleArgumentsPerToken = true };

    private Command Build()
    {
        var command = new Command("tables", "Scores the filter on shuffled tables with faults, drift and regime changes.")
        {
            data, only, scenario, further, fault, missing, seeds, firstSeed,
            block, window, midWindow, kind, solver, sensitivity, without, listBlocks,
        };
        command.SetAction(given =>
        {
            var scoreboard = new Scoreboard(given.GetValue(listBlocks));
            foreach (int seed in Enumerable.Range(given.GetValue(firstSeed), given.GetValue(seeds)))
            {
                Score(given, seed, scoreboard);
            }

            scoreboard.Print();
        });
        return command;
    }

    private void Score(ParseResult given, int seed, Scoreboard scoreboard)
    {
        var options = Ablations.Without(given.GetValue(without) ?? [])(new AnchoredOptions
        {
            Seed = (ulong)seed,
            Solver = given.GetValue(solver),
            Sensitivity = given.GetValue(sensitivity),
        });
        int lead = given.GetValue(midWindow) ? given.GetValue(window) / 2 : 0;
        foreach (var trial in Trials(given, seed).Where(each => each.Scenario == (given.GetValue(scenario) ?? each.Scenario)))
        {
            var cleaner = given.GetValue(kind) == CleanerKind.Auto
                ? new AnchoredCleaner(options)
                : Peers.Create(given.GetValue(kind), seed);
            var windows = trial.Rows[lead..].Chunk(given.GetValue(window))
                .Prepend(trial.Rows[..lead])
                .Where(rows => rows.Length > 0);
            var started = Environment.CpuUsage.TotalTime;
            var calls = windows.SelectMany(cleaner.Clean).ToArray();
            var spent = Environment.CpuUsage.TotalTime - started;
            scoreboard.Add("µs of CPU a record", trial, spent.TotalMicroseconds, calls.Length);
            scoreboard.Add(trial, calls, given.GetValue(block));
        }
    }

    private IEnumerable<Trial> Trials(ParseResult given, int seed)
    {
        var (folder, chosen) = (given.GetValue(data), given.GetValue(only) ?? []);
        var faults = given.GetValue(fault) is [_, ..] names ? Array.ConvertAll(names, Fault.Named)
            : given.GetValue(further) ? Fault.Further
            : Fault.Standard;
        var shuffled = folder is null ? GeneratedTables.All(seed, chosen) : Load(folder, Shuffled);
        var inFileOrder = folder is null ? [] : Load(folder, InFileOrder);
        return shuffled
            .SelectMany(table => From(table.WithGaps(given.GetValue(missing), new Random(seed))).All(faults))
            .Concat(inFileOrder.Select(table => From(table).InFileOrder()));

        IEnumerable<Table> Load(DirectoryInfo from, string[] usual) =>
            (chosen.Length > 0 ? chosen : usual).Select(name => Table.Load(from, name));

        // A table's streams do not depend on which other tables are run.
        Scenarios From(Table table) =>
            new(table, given.GetValue(block), new Random((seed * 10_007) + table.Name.Sum(letter => letter)));
    }
}
