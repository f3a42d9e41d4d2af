using System.Threading.Channels;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Tests.Simulated;

internal sealed class MemorySource : IRecordSource
{
    private readonly Channel<PartitionLease> leases = Channel.CreateUnbounded<PartitionLease>();

    public ChannelReader<PartitionLease> Leases => leases.Reader;

    public IReadOnlyList<Acceptance> Acceptances { get; init; } = [];

    public Feed Grant(int partition = 0, IEnumerable<StateEntry>? state = null, CancellationToken revoked = default)
    {
        var batches = Channel.CreateBounded<RecordBatch>(1);
        leases.Writer.TryWrite(new PartitionLease { Partition = new("t", partition), Batches = batches, State = [.. state ?? []], Revoked = revoked });
        return new Feed(batches);
    }

    public void End() => leases.Writer.Complete();

    /// <summary>Numbers the records that it is given.</summary>
    internal sealed class Feed(ChannelWriter<RecordBatch> batches)
    {
        public long Written { get; private set; }

        public async Task WriteAsync(InputRecord[] records)
        {
            await batches.WriteAsync(new RecordBatch(records.Select((record, i) => record with { Offset = Written + i }).ToArray()));
            Written += records.Length;
        }

        public void End(Exception? error = null) => batches.Complete(error);
    }
}
