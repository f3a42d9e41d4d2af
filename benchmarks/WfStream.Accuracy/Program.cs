using System.CommandLine;
using System.Text.Json;
using WfStream.Accuracy;
using WfStream.Accuracy.Cleaners;
using WfStream.Accuracy.Partitions;
using WfStream.Accuracy.RealStreams;
using WfStream.Accuracy.Streams;
using WfStream.Actors.Errors;
using WfStream.Solvers;
using WfStream.Solvers.Anchored;

var data = new Option<DirectoryInfo>("--data") { Description = "A folder of ADBench tables. Without it, the streams are generated." };
var only = new Option<string[]>("--tables") { Description = "Only these tables.", AllowMultipleArgumentsPerToken = true };
var scenario = new Option<string>("--scenario") { Description = "Only this scenario." };
var further = new Option<bool>("--further-faults") { Description = "Other kinds of fault than the standard nine." };
var seeds = new Option<int>("--seeds") { Description = "How many times to draw the streams.", DefaultValueFactory = _ => 1 };
var firstSeed = new Option<int>("--first-seed") { DefaultValueFactory = _ => 1 };
var block = new Option<int>("--block") { Description = "How many records a burst lasts for.", DefaultValueFactory = _ => 500 };
var window = new Option<int>("--window") { DefaultValueFactory = _ => 500 };
var midWindow = new Option<bool>("--mid-window") { Description = "Halve the first window, so that bursts start inside windows." };
var sensitivity = new Option<double>("--sensitivity") { DefaultValueFactory = _ => 1 };
var without =
    new Option<string[]>("--without") { Description = "Checks to turn off together.", AllowMultipleArgumentsPerToken = true };
var kind = new Option<CleanerKind>("--cleaner") { Description = "The default mode, or a peer. The peers need complete records." };
var solver = new Option<Solver>("--solver") { Description = "Sliced or Sinkhorn." };
var fault = new Option<string[]>("--faults") { Description = "Only these kinds of fault in bursts.", AllowMultipleArgumentsPerToken = true };
var missing = new Option<double>("--missing") { Description = "The share of the good records' cells to leave empty." };
var listBlocks = new Option<bool>("--list-blocks") { Description = "Print what happened in every block." };
var command = new RootCommand("Scores --alpha auto on streams with known faults, drift and regime changes.")
{
    data, only, scenario, further, fault, missing, seeds, firstSeed, block, window, midWindow, kind, solver, sensitivity, without, listBlocks,
    StreamsCommand.Create(),
    PartitionsCommand.Create(),
};
command.SetAction(given =>
{
    var scoreboard = new Scoreboard(given.GetValue(listBlocks));
    for (var seed = given.GetValue(firstSeed); seed < given.GetValue(firstSeed) + given.GetValue(seeds); seed++)
    {
        var options = Ablations.Without(given.GetValue(without) ?? [])(new AnchoredOptions
        {
            Seed = (ulong)seed,
            Solver = given.GetValue(solver),
            Sensitivity = given.GetValue(sensitivity),
        });
        foreach (var trial in Trials(given, seed).Where(trial => trial.Scenario == (given.GetValue(scenario) ?? trial.Scenario)))
        {
            var cleaner = given.GetValue(kind) == CleanerKind.Auto
                ? new AnchoredCleaner(options)
                : Peers.Create(given.GetValue(kind), seed);
            var lead = given.GetValue(midWindow) ? given.GetValue(window) / 2 : 0;
            var windows = trial.Rows[lead..].Chunk(given.GetValue(window)).Prepend(trial.Rows[..lead]).Where(rows => rows.Length > 0);
            var started = Environment.CpuUsage.TotalTime;
            var calls = windows.SelectMany(cleaner.Clean).ToArray();
            scoreboard.Add("µs of CPU a record", trial, (Environment.CpuUsage.TotalTime - started).TotalMicroseconds, calls.Length);
            scoreboard.Add(trial, calls, given.GetValue(block));
        }
    }

    scoreboard.Print();
});
try
{
    return await command.Parse(args)
        .InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error)
    when (error is IOException or InvalidDataException or ArgumentException or JsonException or StageException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

IEnumerable<Trial> Trials(ParseResult given, int seed)
{
    var (folder, chosen) = (given.GetValue(data), given.GetValue(only) ?? []);
    var faults = given.GetValue(fault) is [_, ..] names ? Array.ConvertAll(names, Fault.Named) : given.GetValue(further) ? Fault.Further : Fault.Standard;
    string[] shuffled = chosen.Length > 0 ? chosen : ["shuttle", "pendigits", "annthyroid", "satellite", "smtp", "optdigits"];
    string[] inFileOrder = folder is null ? [] : chosen.Length > 0 ? chosen : ["cover", "smtp", "shuttle"];
    var tables = folder is null
        ? GeneratedTables.All(seed, chosen)
        : shuffled.Select(name => Table.Load(folder, name));

    // A table's streams do not depend on which other tables are run.
    Scenarios From(Table table) => new(table, given.GetValue(block), new Random((seed * 10_007) + table.Name.Sum(letter => letter)));
    return tables.SelectMany(table => From(table.WithGaps(given.GetValue(missing), new Random(seed))).All(faults)).Concat(inFileOrder.Select(name => From(Table.Load(folder!, name)).InFileOrder()));
}
