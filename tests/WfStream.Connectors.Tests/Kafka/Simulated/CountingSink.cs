using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>
/// Adds a running count of its records to each partition's state. It comes out right only if every lease began from
/// exactly the state that belongs to its offset: neither an older one, nor one that was aborted.
/// </summary>
internal sealed class CountingSink(IWindowSink sink) : IWindowSink
{
    public const string Key = "count";

    private readonly Dictionary<PartitionLease, long> counts = [];

    public Task PublishAsync(IReadOnlyList<CleanedWindow> windows) => sink.PublishAsync([.. windows.Select(Count)]);

    private CleanedWindow Count(CleanedWindow cleaned)
    {
        var lease = cleaned.Window.Lease;
        counts.TryAdd(lease, lease.State.Where(entry => entry.Key == Key).Sum(entry => BitConverter.ToInt64(entry.Value)));
        counts[lease] += cleaned.Verdicts.Length;
        return cleaned with { StateChanges = [.. cleaned.StateChanges, new StateEntry(Key, BitConverter.GetBytes(counts[lease]))] };
    }
}
