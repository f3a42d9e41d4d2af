using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>A partition from its assignment to its revocation: what has been read, published and committed.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Its token outlives it in windows that are on their way, and holds no timer or handle.")]
internal sealed class OwnedPartition(int number, Backlog backlog)
{
    private const long Unknown = -1;

    private readonly CancellationTokenSource revoked = new();
    private readonly List<InputRecord> gathered = [];
    private long gatheredBytes;
    private long read = Unknown;
    private long position = Unknown;
    private long published = Unknown;
    private long end = Unknown;
    private long caughtUp = Unknown;
    private volatile StartingPoint? start;
    private (long Published, DateTimeOffset Since)? pending;

    public int Number => number;

    public Backlog Backlog => backlog;

    public CancellationToken Revoked => revoked.Token;

    /// <summary>Whether the consumer was moved to the stored progress, because the group had no offset.</summary>
    public bool WasMoved { get; init; }

    /// <summary>The offset of the first record or end that the consumer delivered.</summary>
    public long FirstPosition { get; private set; } = Unknown;

    public bool HasPosition => FirstPosition != Unknown;

    public bool HasRecords => Interlocked.Read(ref read) != Unknown;

    /// <summary>Null until its state has been read.</summary>
    public StartingPoint? Start
    {
        get => start;
        set => start = value;
    }

    public Bookmark? Bookmark => (start as StartingPoint.Here)?.Bookmark;

    public bool IsLeased { get; set; }

    /// <summary>Whether it takes no more records. What it has taken is still published, unless it is revoked.</summary>
    public bool HasEnded { get; private set; }

    public bool IsPaused { get; set; }

    public bool HasPendingWork => Interlocked.Read(ref read) > Published;

    /// <summary>
    /// The offset before which all is published, or null if it has work in hand. The end is looked at before the work,
    /// so no record that came before that end can be missed.
    /// </summary>
    public long? IdlePosition =>
        Interlocked.Read(ref caughtUp) is var offset && !HasPendingWork ? Math.Max(offset, Published) : null;

    /// <summary>The offset after the last published window. This is what gets committed, never the consumer's position.</summary>
    public long Published
    {
        get => Interlocked.Read(ref published);
        set => Interlocked.Exchange(ref published, value);
    }

    /// <summary>The offset that the group is known to have, where offsets are committed apart from the records.</summary>
    public long Committed { get; private set; } = Unknown;

    /// <summary>Takes a record, and returns its weight in memory.</summary>
    public long Gather(in InputRecord record)
    {
        if (!HasRecords)
        {
            FirstPosition = HasPosition ? FirstPosition : record.Offset;
            Published = Committed = record.Offset;
        }

        long weight = Backlog.Weigh(record);
        gathered.Add(record);
        gatheredBytes += weight;
        position = record.Offset + 1;
        Volatile.Write(ref read, position);
        return weight;
    }

    /// <summary>Passes what it has gathered to the pipeline, and says whether there was any.</summary>
    public bool HandOver(IGroupMember member)
    {
        if (gathered.Count == 0)
        {
            return false;
        }

        long? knownEnd = member.KnownEnd(number);
        NoteEnd(knownEnd ?? read);
        backlog.Add(new RecordBatch(Slabs.Pack(CollectionsMarshal.AsSpan(gathered)), knownEnd), gatheredBytes);
        gathered.Clear();
        gatheredBytes = 0;
        return true;
    }

    /// <summary>There is nothing more before this offset. Transaction markers put it beyond the last record.</summary>
    public void CatchUp(long offset)
    {
        FirstPosition = HasPosition ? FirstPosition : offset;
        position = offset;
        Interlocked.Exchange(ref caughtUp, offset);
        NoteEnd(offset);
    }

    /// <summary>The group has taken <see cref="Published"/>.</summary>
    public void NoteCommitted()
    {
        Committed = Published;
        Bookmark?.Committed = Bookmark.Published;
    }

    public void NoteEnd(long offset) => Interlocked.Exchange(ref end, offset);

    /// <summary>Closes the open window, so that it is published now.</summary>
    public void End(IGroupMember member)
    {
        HandOver(member);
        HasEnded = true;
        backlog.Complete();
    }

    /// <summary>Drops its unpublished windows. The pipeline's reaction runs on another thread than the caller's.</summary>
    public void Revoke() => _ = revoked.CancelAsync();

    public PartitionStatus Status(DateTimeOffset now)
    {
        long done = Published;
        pending = read <= done ? null : pending?.Published == done ? pending : (done, now);
        long? lag = position == Unknown ? null : Math.Max(0, Math.Max(position, Interlocked.Read(ref end)) - (pending is null ? position : done));
        return new PartitionStatus(number, lag, IsPaused && !HasEnded, pending?.Since);
    }
}
