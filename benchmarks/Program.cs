using System.CommandLine;
using System.ComponentModel;
using System.Text.Json;
using WfStream.Accuracy;
using WfStream.Accuracy.Partitions;
using WfStream.Accuracy.RealStreams;
using WfStream.Actors.Errors;
using WfStream.Paper;
using WfStream.Scripts;
using WfStream.Speed;

Command[] experiments =
[
    .. SpeedCommands.Create(),
    StreamsCommand.Create(),
    TablesCommand.Create(),
    PartitionsCommand.Create(),
    .. ScriptCommands.Create(),
    .. LibraryCommands.Create(),
];
var root = new RootCommand("The experiments behind the docs' figures. docs/benchmarks.md says which gives which.");
Array.ForEach(experiments, root.Add);
try
{
    return await root.Parse(args is [] ? ["--help"] : args)
        .InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error) when (error
    is IOException or InvalidDataException or ArgumentException or JsonException or StageException or Win32Exception)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
