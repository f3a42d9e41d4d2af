using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using Confluent.Kafka;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>
/// One partition's records between the poll and the pipeline. Adding never fails, because a polled record cannot be put
/// back: the source keeps it bounded, by its <see cref="Bytes"/>, when it decides whether to poll on.
/// </summary>
/// <param name="onTaken">Called when the pipeline has taken a batch.</param>
internal sealed class Backlog(Action onTaken) : ChannelReader<RecordBatch>
{
    /// <summary>About what a record, or a header, takes in memory beyond its bytes.</summary>
    private const int Overhead = 112;

    private readonly Channel<(RecordBatch Batch, long Bytes)> batches = Channel.CreateUnbounded<(RecordBatch, long)>();
    private long bytes;

    public long Bytes => Interlocked.Read(ref bytes);

    public override Task Completion => batches.Reader.Completion;

    public static long Weigh(in InputRecord record) =>
        record.Size + Overhead + (record.Origin is Headers headers ? Outgoing.SizeOf(headers) + (headers.Count * Overhead) : 0);

    public void Add(RecordBatch batch, long weight)
    {
        Interlocked.Add(ref bytes, weight);
        batches.Writer.TryWrite((batch, weight));
    }

    public void Complete() => batches.Writer.TryComplete();

    public override bool TryRead([MaybeNullWhen(false)] out RecordBatch item)
    {
        bool found = batches.Reader.TryRead(out var next);
        item = next.Batch;
        if (found)
        {
            Interlocked.Add(ref bytes, -next.Bytes);
            onTaken();
        }

        return found;
    }

    public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default) => batches.Reader.WaitToReadAsync(cancellationToken);
}
