using System.Globalization;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Decoding;
using WfStream.Host.Clean;
using WfStream.Host.Commands;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Host.Terminals;
using WfStream.Solvers.Anchored;

namespace WfStream.Accuracy.RealStreams;

/// <summary>
/// The pipeline of <c>wfstream clean</c>, from the bytes of the CSV on, so that it finds fields and series itself.
/// </summary>
/// <param name="name">What the results call it.</param>
/// <param name="window">The only setting that it is given.</param>
/// <param name="ablate">Turns parts of the method off.</param>
internal sealed class PipelineContender(string name, int window, Func<AnchoredOptions, AnchoredOptions> ablate) : IContender
{
    public string Name => name;

    public async Task<bool[]> CleanAsync(LabelledStream stream)
    {
        var settings = new SettingValues([]).With(PipelineSettings.Window, window.ToString(CultureInfo.InvariantCulture));
        var options = PipelineSettings.ForFile(settings);
        var terminal = new Terminal(new MemoryStream(stream.ToCsv()), Stream.Null, TextWriter.Null);
        using var input = await InputFile.OpenAsync(new Invocation([CleanOutputs.StandardStream], settings, terminal));
        var fields = input.Source.ChooseFields();
        var sink = new Sink();
        input.Source.Start(CancellationToken.None);
        await Stage.RunAsync(new StageSetup
        {
            Options = options with { Judging = options.Judging with { Anchored = ablate(options.Judging.Anchored) } },
            Source = input.Source,
            Decoders = new RecordDecoders(input.File.Format, input.Options, fields).Create,
            Sink = sink,
        });
        return sink.IsRejected.Count == stream.Rows.Length
            ? [.. sink.IsRejected]
            : throw new InvalidDataException(
                $"{stream.Name} has {stream.Rows.Length} records, and got {sink.IsRejected.Count} verdicts.");
    }

    private sealed class Sink : IWindowSink
    {
        public List<bool> IsRejected { get; } = [];

        public Task PublishAsync(IReadOnlyList<CleanedWindow> windows)
        {
            foreach (var window in windows)
            {
                foreach (var verdict in window.Verdicts.Span)
                {
                    IsRejected.Add(verdict.IsRejected);
                }
            }

            return Task.CompletedTask;
        }
    }
}
