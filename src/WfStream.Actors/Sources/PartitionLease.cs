using System.Threading.Channels;
using WfStream.Actors.Sharing;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Sources;

/// <summary>
/// One spell of owning a partition. All that the pipeline learns about the partition lives and dies with its lease,
/// so a source rolls back by revoking the lease and granting a new one from the committed offset and state.
/// </summary>
internal sealed class PartitionLease
{
    public required PartitionId Partition { get; init; }

    /// <summary>
    /// The records, through a bounded channel. Completing it drains the partition: the open window closes and is
    /// published. Completing it with an error fails the pipeline with that error.
    /// </summary>
    public required ChannelReader<RecordBatch> Batches { get; init; }

    /// <summary>
    /// The partition's committed state: the latest value of each key, without deleted keys. The pipeline empties it once
    /// it has been read, since a lease may last for months.
    /// </summary>
    public IReadOnlyList<StateEntry> State { get; set; } = [];

    /// <summary>How often the partition has been read again from an earlier offset. Ids made from offsets include it.</summary>
    public int Rewinds { get; init; }

    /// <summary>Another partition's <see cref="StateKeys.Fields"/> entry, adopted if this one has none of its own.</summary>
    public StateEntry? SharedFields { get; init; }

    /// <summary>
    /// The operators' corrections so far, for all partitions, in the control topic's order. It is read for each window,
    /// from any thread, and gives the same list until there is a new one.
    /// </summary>
    public Func<IReadOnlyList<Correction>> Corrections { get; init; } = () => [];

    /// <summary>Where the topic's partitions tell each other what they have learned. A file has none.</summary>
    public TopicBoard? Board { get; init; }

    /// <summary>Signalled when the lease ends early. Its unpublished windows are dropped, and the next owner reads them again.</summary>
    public CancellationToken Revoked { get; init; }
}
