using System.Collections.Concurrent;
using System.Threading.Channels;
using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>
/// Adds a running count of its records to each partition's state. It comes out right only if every lease began from
/// exactly the state that belongs to its offset: neither an older one, nor one that was aborted.
/// </summary>
internal sealed class CountingSink(IRecordSource source, IWindowSink sink) : IWindowSink
{
    public const string Key = "count";

    private readonly ConcurrentDictionary<PartitionLease, long> counts = [];

    /// <summary>The source to run the pipeline on. It notes the count that each lease begins with.</summary>
    public IRecordSource Source => new Noting(source, counts);

    public Task PublishAsync(IReadOnlyList<CleanedWindow> windows) => sink.PublishAsync([.. windows.Select(Count)]);

    private CleanedWindow Count(CleanedWindow cleaned)
    {
        var lease = cleaned.Window.Lease;
        counts[lease] += cleaned.Verdicts.Length;
        return cleaned with { StateChanges = [.. cleaned.StateChanges, new StateEntry(Key, BitConverter.GetBytes(counts[lease]))] };
    }

    private sealed class Noting(IRecordSource source, ConcurrentDictionary<PartitionLease, long> counts)
        : ChannelReader<PartitionLease>, IRecordSource
    {
        public ChannelReader<PartitionLease> Leases => this;

        public IReadOnlyList<Acceptance> Acceptances => source.Acceptances;

        public override Task Completion => source.Leases.Completion;

        public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default) =>
            source.Leases.WaitToReadAsync(cancellationToken);

        public override bool TryRead(out PartitionLease item) => source.Leases.TryRead(out item!)
            && counts.TryAdd(item, item.State.Where(entry => entry.Key == Key).Sum(entry => BitConverter.ToInt64(entry.Value)));
    }
}
