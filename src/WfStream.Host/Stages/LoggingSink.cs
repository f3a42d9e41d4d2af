using Microsoft.Extensions.Logging;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Host.Terminals;

namespace WfStream.Host.Stages;

/// <summary>Logs the events of the windows that another sink has published.</summary>
internal sealed partial class LoggingSink(IWindowSink sink, ILogger log) : IWindowSink
{
    private readonly FaultRoll faults = new();
    private string? lastChoice;

    public async Task PublishAsync(IReadOnlyList<CleanedWindow> windows)
    {
        await sink.PublishAsync(windows);
        foreach (var window in windows.Where(window => !window.Window.Lease.Revoked.IsCancellationRequested))
        {
            var told = window.Events.SelectMany(each => faults.Fold(each, window.Window.Lease.Revoked));
            foreach (var each in told.Where(each => log.IsEnabled(each.Level)))
            {
                string description = Printable.Lines(each.Describe());

                // Every partition tells of its fields, and they nearly always agree.
                if (each is FieldsChosen && description == lastChoice)
                {
                    continue;
                }

                lastChoice = each is FieldsChosen ? description : lastChoice;
                LogEvent(log, each.Level, window.Window.Partition, description);
            }
        }
    }

    [LoggerMessage("{Partition}: {Description}")]
    private static partial void LogEvent(ILogger log, LogLevel level, PartitionId partition, string description);
}
