using System.Threading.Channels;
using WfStream.Actors.Decoding;
using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Files.Access;

namespace WfStream.Connectors.Files;

/// <summary>
/// A file as a topic of one partition. It reads the first records ahead, so that the fields do not depend on the size
/// of a window, and a wrong setting is found before any output is made.
/// </summary>
internal sealed class FileSource : IRecordSource
{
    // Small enough to stay off the large-object heap.
    private const int BatchRecords = 1000;
    private const int MostBytesAhead = 64 << 20;

    private readonly IRecordFile file;
    private readonly string name;
    private readonly RecordClock? clock;
    private readonly List<RecordBatch> ahead = [];
    private readonly InputRecord[] scratch = new InputRecord[BatchRecords];
    private readonly Channel<PartitionLease> leases = Channel.CreateBounded<PartitionLease>(1);
    private long recordsRead;
    private double progress = double.NaN;

    public FileSource(IRecordFile file, string name, DecoderOptions options)
    {
        this.file = file;
        this.name = name;
        clock = options.Rules.TimeField is { } time ? new RecordClock(new BoundedReader(file.Format, options.Limits), time) : null;
        Probe = new StreamProbe(name, new BoundedReader(file.Format, options.Limits), options);
        for (long records = 0, bytes = 0; records < RecordSample.Capacity && bytes < MostBytesAhead && ReadBatch((int)(RecordSample.Capacity - records)) is { } batch;)
        {
            ahead.Add(batch);
            Probe.Add(batch.Records.Span);
            records += batch.Records.Length;
            foreach (var record in batch.Records.Span)
            {
                bytes += record.Size;
            }
        }
    }

    /// <summary>What the first records hold.</summary>
    public StreamProbe Probe { get; }

    /// <summary>Those records, until the pipeline has taken them.</summary>
    public IReadOnlyList<RecordBatch> First => ahead;

    /// <summary>The share of the file that has been read, or NaN if its length is not known.</summary>
    public double Progress => Volatile.Read(ref progress);

    public ChannelReader<PartitionLease> Leases => leases.Reader;

    /// <summary>Chooses the fields, or throws if the file cannot be cleaned as it is set up.</summary>
    public FieldChoice ChooseFields()
    {
        var choice = Probe.Choose(isComplete: true);
        return clock is { HasRead: false } && Probe.Sample.Records > 0
            ? throw new SettingException($"--time-field names a field of {name} that holds no time. Use ISO 8601, such as 2024-03-01T12:00:00Z, or a count since the Unix epoch.")
            : choice;
    }

    /// <summary>Every record, from the first. It can be enumerated once.</summary>
    public IEnumerable<RecordBatch> Batches()
    {
        foreach (var batch in ahead)
        {
            yield return batch;
        }

        ahead.Clear();
        while (ReadBatch(BatchRecords) is { } batch)
        {
            yield return batch;
        }
    }

    /// <summary>Feeds the pipeline. Stopping fails it, since part of a file must not pass for the whole.</summary>
    public void Start(CancellationToken stopping)
    {
        var batches = Channel.CreateBounded<RecordBatch>(4);
        leases.Writer.TryWrite(new PartitionLease { Partition = new PartitionId(Path.GetFileName(name), 0), Batches = batches.Reader });
        leases.Writer.Complete();
        stopping.Register(() => batches.Writer.TryComplete(new StageException($"Stopped before the end of {name}.")));

        // A thread of its own, because a read from a pipe can block for ever and cannot be cancelled.
        new Thread(() => Feed(batches.Writer)) { IsBackground = true, Name = "file reader" }.Start();
    }

    private void Feed(ChannelWriter<RecordBatch> batches)
    {
        try
        {
            foreach (var batch in Batches())
            {
                if (!batches.TryWrite(batch))
                {
                    batches.WriteAsync(batch).AsTask().GetAwaiter().GetResult();
                }
            }

            batches.TryComplete();
        }
        catch (Exception error)
        {
            batches.TryComplete(error);
        }
    }

    private RecordBatch? ReadBatch(int most)
    {
        try
        {
            var records = scratch[..file.Read(scratch.AsSpan(0, most))];

            // Otherwise a huge record would stay in memory until a batch as long came to overwrite it.
            Array.Clear(scratch, 0, records.Length);
            clock?.Stamp(records);
            recordsRead += records.Length;
            Volatile.Write(ref progress, file.Progress ?? double.NaN);
            return records.Length == 0 ? null : new RecordBatch(records);
        }
        catch (InvalidDataException error)
        {
            throw RecordFiles.Damaged(name, error);
        }
        catch (OutOfMemoryException error)
        {
            throw MemoryShortage.Of($"Record {recordsRead + 1} of {name}", error);
        }
    }
}
