using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;
using WfStream.Host.Settings;

namespace WfStream.Host.Dashboard;

/// <summary>Gathers a file's events, and then writes the dashboard's views of them as one HTML file.</summary>
/// <param name="inputName">What the report calls the input.</param>
internal sealed class ReportSink(string inputName) : IWindowSink
{
    public static readonly Setting<string?> Report =
        Setting.Text("report", "FILE", "Write the dashboard's charts, incidents and samples to one HTML file.");

    private readonly DashboardModel model = new(new DashboardSubject(inputName, IsFile: true));
    private DateTimeOffset ended = DateTimeOffset.UnixEpoch;

    public Task PublishAsync(IReadOnlyList<CleanedWindow> windows)
    {
        foreach (var envelope in windows.SelectMany(window => EventEnvelope.Of(window, instance: "")))
        {
            model.Add(envelope);
            ended = envelope.Time;
        }

        return Task.CompletedTask;
    }

    /// <summary>Writes the report of the windows so far, and leaves the stream open.</summary>
    public async Task WriteAsync(Stream output)
    {
        await using var writer = new StreamWriter(output, leaveOpen: true);
        await writer.WriteAsync(DashboardPage.Stream.Fill(model.Snapshot(ended).Span));
    }
}
