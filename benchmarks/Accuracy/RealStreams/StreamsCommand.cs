using System.CommandLine;
using WfStream.Accuracy.Cleaners;
using WfStream.Actors.Windows;

namespace WfStream.Accuracy.RealStreams;

/// <summary>The <c>streams</c> verb, which scores the whole pipeline and its peers on real streams.</summary>
internal static class StreamsCommand
{
    public static Command Create()
    {
        var folder = new Argument<DirectoryInfo>("folder") { Description = "It holds recorded/, ordinary/ and hosts.json." };
        var only = Several<Part>("--only", "Only these parts.", Enum.GetValues<Part>());
        var cleaners = Several("--cleaner", "The default mode and its peers: a column for each.", [CleanerKind.Auto]);
        var without = Several<string>(
            "--without", "A column for the default mode without each of these checks. A+B is without both.", []);
        var seeds = Several("--seed", "Draw the episodes and harmless changes once with each of these.", [1]);
        var window = new Option<int>("--window") { Description = "Records in a window." };
        window.DefaultValueFactory = _ => new WindowLimits().Count;
        var list = new Option<bool>("--list") { Description = "Print each stream's figures to standard error." };
        var command = new Command("streams", "Scores the pipeline, with no settings, on real streams in their own order.")
        {
            folder.AcceptExistingOnly(), only, cleaners, without, window, seeds, list,
        };
        command.SetAction(given =>
        {
            var (records, drawn) = (given.GetValue(window), given.GetRequiredValue(seeds));
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(records, window.Name);
            IContender[] contenders =
            [
                .. given.GetRequiredValue(cleaners).Select<CleanerKind, IContender>(kind => kind == CleanerKind.Auto
                    ? new PipelineContender("WfStream", records, options => options)
                    : new PeerContender(kind, records, drawn[0])),
                .. given.GetRequiredValue(without).Select(checks =>
                    new PipelineContender($"without {checks}", records, Ablations.Without(checks.Split('+')))),
            ];
            var streams = new StreamFolder(given.GetRequiredValue(folder).FullName);
            return new Contest(streams, contenders, drawn, given.GetValue(list) ? Console.Error : TextWriter.Null)
                .RunAsync(given.GetRequiredValue(only), Console.Out);
        });
        return command;
    }

    private static Option<T[]> Several<T>(string name, string help, T[] otherwise) => new(name)
    {
        Description = help,
        AllowMultipleArgumentsPerToken = true,
        Arity = ArgumentArity.OneOrMore,
        DefaultValueFactory = _ => otherwise,
    };
}
