using System.Diagnostics;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Files;
using WfStream.Connectors.Rules;
using WfStream.Host.Commands;
using WfStream.Host.Rules;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Host.Terminals;

namespace WfStream.Host.Clean;

/// <summary>Runs the pipeline on a file.</summary>
internal sealed class CleanCommand : ICommand
{
    private static readonly Setting<double> FailAbove = Setting.Of(
        "fail-above",
        "SHARE",
        "Exit with 1 if more than this share of the records, such as 0.01 or 1%, is rejected or blanked. The outputs are still written.",
        null,
        ReadShare);

    public string Name => "clean";

    public string Summary => "Remove the bad records from a file.";

    public Operand Operand => new("FILE", "A CSV, TSV, JSON, JSON Lines, line protocol or Parquet file, plain or gzipped, or - for standard input.");

    public IReadOnlyList<Setting> Settings =>
    [
        .. CleanOutputs.All, FailAbove, .. FormatSettings.Shared, .. FileSettings.All, .. RuleSettings.All,
        .. PipelineSettings.Shared, .. ClusterSettings.All,
    ];

    public async Task RunAsync(Invocation invocation)
    {
        try
        {
            await CleanAsync(invocation);
        }
        catch (Exception error) when (MemoryShortage.Caused(error))
        {
            throw MemoryShortage.Of($"A window of {invocation.Operand}", error);
        }
    }

    private static async Task CleanAsync(Invocation invocation)
    {
        var started = Stopwatch.GetTimestamp();
        var (path, values, terminal) = (invocation.Operand, invocation.Settings, invocation.Terminal);
        values.Refuse($"needs {FileSettings.TimeField.Flag} on a file, to give its records a time", values.IsSet(FileSettings.TimeField) ? [] : [PipelineSettings.WindowTime]);
        var options = PipelineSettings.ForFile(values);
        var borrowing = ClusterSettings.ForStage(values, LogSettings.Open(values, terminal));
        using var outputs = new CleanOutputs(values, terminal.Output);
        Setting<string?>[] read = [PipelineSettings.Baseline, CommandLine.Config, RuleSettings.Contract];
        outputs.RequireApartFrom([("the input", path), .. read.Select(setting => (setting.Flag, values.Get(setting)))]);
        var rulebook = RulebookReader.Read(values, path!);
        if (RulebookReader.Caveats(rulebook) is { } caveats)
        {
            await terminal.Error.WriteLineAsync(Printable.Lines(caveats + "\n"));
        }

        await using var engine = new Engine(options.Solving);
        using var input = await InputFile.OpenAsync(invocation);
        var fields = input.Source.ChooseFields();
        var rules = new StreamRules(
            new RecordDecoders(input.File.Format, input.Options, fields), rulebook, values.Get(RuleSettings.OnFault));
        rules.RequireFields(input.Name, input.Source.First);
        var outcome = new JsonSummary(input.Name, values.Given(FailAbove), rulebook.Unenforced);
        outputs.Open(input, options.Shadow, outcome);
        var summary = new CleanSummary(fields, options.Shadow);

        // Records that scroll past on the same terminal would tear the line.
        var showsProgress = terminal.IsInteractive && (!outputs.UsesStandardOutput || Console.IsOutputRedirected);
        using (var progress = new ProgressLine(showsProgress ? terminal.Error : TextWriter.Null))
        using (var feeding = CancellationTokenSource.CreateLinkedTokenSource(terminal.Stopping))
        {
            input.Source.Start(feeding.Token);
            try
            {
                await engine.BorrowAsync(borrowing is null ? null : borrowing with { Wait = TimeSpan.FromSeconds(10) });
                await engine.RunAsync(new StageSetup
                {
                    Options = options,
                    Source = input.Source,
                    Decoders = rules.Create,
                    Sink = new Sink(outputs, summary, () => progress.Show(summary.Records, summary.Rejected, input.Source.Progress)),
                });
            }
            finally
            {
                await feeding.CancelAsync();
            }
        }

        await outputs.CommitAsync();
        var lines = summary.Lines(input.Description, Stopwatch.GetElapsedTime(started)).Concat(outputs.Lines(summary.Rejected));
        await terminal.Error.WriteLineAsync(Printable.Lines(string.Join('\n', lines)));
        if (outcome.HasFailed)
        {
            throw new StageException(
                $"{Words.Count(outcome.Faulty)} of {Words.Count(outcome.Records)} records have faults, which is "
                + $"{Words.Number(100 * outcome.FaultyShare)}% and more than {FailAbove.Flag} {values.TextsOf(FailAbove)[^1]} allows.");
        }
    }

    private static double ReadShare(string text)
    {
        var isPercent = text.TrimEnd().EndsWith('%');
        return SettingText.TryNumber(text.TrimEnd(' ', '%'), out var number) && number >= 0 && number < (isPercent ? 100 : 1)
            ? (double)((decimal)number / (isPercent ? 100 : 1))
            : throw new FormatException("must be a share from 0 to below 1, such as 0.01, or a percentage, such as 1%");
    }

    private sealed class Sink(CleanOutputs outputs, CleanSummary summary, Action published) : IWindowSink
    {
        public async Task PublishAsync(IReadOnlyList<CleanedWindow> windows)
        {
            await outputs.PublishAsync(windows);
            foreach (var window in windows)
            {
                summary.Add(window);
            }

            published();
        }
    }
}
