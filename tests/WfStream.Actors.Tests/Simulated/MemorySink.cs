using System.Threading.Channels;
using WfStream.Actors.Events;
using WfStream.Actors.Sinks;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Tests.Simulated;

internal sealed class MemorySink : IWindowSink
{
    private readonly Channel<CleanedWindow> arrivals = Channel.CreateUnbounded<CleanedWindow>();

    /// <summary>Every call waits for it.</summary>
    public Task Gate { get; init; } = Task.CompletedTask;

    public List<CleanedWindow> Windows { get; } = [];

    public Verdict[] Verdicts => [.. Windows.SelectMany(window => window.Verdicts.ToArray())];

    public IEnumerable<long> Offsets => Windows.SelectMany(window => window.Window.Records.ToArray()).Select(record => record.Offset);

    public List<T> Events<T>()
        where T : StreamEvent => [.. Windows.SelectMany(window => window.Events).OfType<T>()];

    /// <summary>What a compacted topic would hold after these changes.</summary>
    public List<StateEntry> State(IEnumerable<StateEntry>? before = null) =>
        [.. (before ?? []).Concat(Windows.SelectMany(window => window.StateChanges)).GroupBy(entry => entry.Key, (_, all) => all.Last()).Where(entry => entry.Value is not null)];

    public Task<CleanedWindow> NextAsync() => arrivals.Reader.ReadAsync().AsTask();

    public async Task PublishAsync(IReadOnlyList<CleanedWindow> windows)
    {
        await Gate;
        foreach (var window in windows.Where(window => !window.Window.Lease.Revoked.IsCancellationRequested))
        {
            Windows.Add(window);
            arrivals.Writer.TryWrite(window);
        }
    }
}
