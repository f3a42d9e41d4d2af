using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Files.Output;
using WfStream.Host.Dashboard;
using WfStream.Host.Settings;

namespace WfStream.Host.Clean;

/// <summary>The files that <c>clean</c> writes. They appear together, once the whole input has been judged.</summary>
internal sealed class CleanOutputs(SettingValues values, Stream standardOutput) : IWindowSink, IDisposable
{
    public const string StandardStream = "-";

    public static readonly Setting<string?> Output = Setting.Text(
        "output", "FILE", "Where the kept records go, in the input's own format. A name that ends in .gz is compressed.", StandardStream) with
    { Alias = "-o" };

    public static readonly Setting<string?> Rejected = Setting.Text(
        "rejected", "FILE", "Where the rejected records go, as they came.");

    public static readonly Setting<string?> Verdicts = Setting.Text(
        "verdicts", "FILE", "A CSV with a line for every record: row,window,verdict,score,reason,field.");

    public static readonly Setting<string?> Explanations = Setting.Text(
        "explanations", "FILE", "A line of JSON for each rejected record: the fields to blame, their values and their usual ranges.");

    public static readonly Setting<string?> Summary = Setting.Text(
        "summary", "FILE", "A JSON document with the counts of the whole run, for a batch job or a CI step.");

    private readonly List<OutputFile> files = [];
    private readonly List<IFileSink> sinks = [];
    private (ReportSink Sink, Stream Stream)? report;
    private (JsonSummary Counts, Stream? Stream)? summary;

    public static IReadOnlyList<Setting<string?>> All =>
        [Output, Rejected, Verdicts, Explanations, ReportSink.Report, Summary];

    public bool UsesStandardOutput => All.Any(setting => values.Get(setting) == StandardStream);

    /// <summary>Refuses outputs that would overwrite an input or one another.</summary>
    public void RequireApartFrom(params IEnumerable<(string Role, string? Path)> inputs)
    {
        if (All.Where(setting => values.Get(setting) == StandardStream).ToList() is [var first, var second, ..])
        {
            throw new SettingException($"{first.Flag} and {second.Flag} both go to standard output. Give {first.Flag} a file, or /dev/null.");
        }

        // On Linux these names show where a shell has redirected the standard streams.
        var outputs = All.Select(setting => values.Get(setting) == StandardStream ? ("Standard output", "/dev/stdout") : (setting.Flag, values.Get(setting))).ToList();
        foreach (var (role, path) in inputs)
        {
            RealPath.RequireDistinct([(role, path == StandardStream ? "/dev/stdin" : path), .. outputs]);
        }
    }

    public void Open(InputFile input, bool isShadow, JsonSummary counts)
    {
        Add(Output, stream => new RecordSink(input.File.NewWriter(stream, keepsFiller: true), isShadow ? Selection.All : Selection.Kept));
        Add(Rejected, stream => new RecordSink(input.File.NewWriter(stream, keepsFiller: false), Selection.Rejected));
        Add(Verdicts, stream => new VerdictSink(stream));
        Add(Explanations, stream => new ExplanationSink(stream));
        report = Create(ReportSink.Report) is { } page ? (new ReportSink(Path.GetFileName(input.Name)), page) : null;
        summary = (counts, Create(Summary));
    }

    public Task PublishAsync(IReadOnlyList<CleanedWindow> windows)
    {
        foreach (var window in windows)
        {
            sinks.ForEach(sink => sink.Write(window));
            summary?.Counts.Add(window);
        }

        return report?.Sink.PublishAsync(windows) ?? Task.CompletedTask;
    }

    public async Task CommitAsync()
    {
        sinks.ForEach(sink => sink.Complete());
        if (report is var (sink, stream))
        {
            await sink.WriteAsync(stream);
        }

        if (summary is (var counts, { } document))
        {
            counts.Write(document);
        }

        files.ForEach(file => file.Close());
        files.ForEach(file => file.Commit());
    }

    /// <summary>The end of the summary: what was written, and how to see the rejected records if nothing shows them.</summary>
    public IEnumerable<string> Lines(long rejected)
    {
        var written = All.Select(values.Get).OfType<string>().Where(path => path != StandardStream && !RealPath.IsDevice(path)).ToList();
        string?[] lines =
        [
            written.Count == 0 ? null : $"Wrote {Words.List(written, most: All.Count)}.",
            rejected == 0 || All.Except([Output, Summary]).Any(values.IsSet)
                ? null
                : $"To see the rejected records, add {Rejected.Flag} FILE or {ReportSink.Report.Flag} FILE.html.",
        ];
        return lines.Any(line => line is not null) ? lines.OfType<string>().Prepend("") : [];
    }

    public void Dispose() => files.ForEach(file => file.Dispose());

    private void Add(Setting<string?> setting, Func<Stream, IFileSink> sinkOf)
    {
        if (Create(setting) is { } stream)
        {
            sinks.Add(sinkOf(stream));
        }
    }

    private Stream? Create(Setting<string?> setting)
    {
        var path = values.Get(setting);
        if (path is null or StandardStream)
        {
            return path is null ? null : standardOutput;
        }

        files.Add(new OutputFile(path));
        return files[^1].Stream;
    }
}
