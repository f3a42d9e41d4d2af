using WfStream.Actors.Sinks;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>How the stage stands with Kafka, for health checks and metrics. Any thread may read it.</summary>
internal sealed class KafkaStatus
{
    private long lastPoll;
    private long rollbacks;
    private long publishingSince;
    private volatile Setbacks? setbacks;

    /// <summary>A window is committed, this long after it closed. It is raised on the publishing thread.</summary>
    public event Action<CleanedWindow, TimeSpan>? Committed;

    /// <summary>The partitions that this instance owns, as of the last poll.</summary>
    public IReadOnlyList<PartitionStatus> Partitions { get; set; } = [];

    /// <summary>Whether the group has given this instance its share, which may be no partitions at all.</summary>
    public bool IsInGroup { get; set; }

    public bool IsBrokerReachable { get; set; } = true;

    public bool IsDraining { get; set; }

    /// <summary>The source polls many times a second, also while every partition is paused.</summary>
    public DateTimeOffset? LastPoll => Interlocked.Read(ref lastPoll) is > 0 and var ticks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null;

    /// <summary>When the publication that is under way began, if there is one.</summary>
    public DateTimeOffset? PublishingSince
    {
        get => Interlocked.Read(ref publishingSince) is > 0 and var ticks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null;
        set => Interlocked.Exchange(ref publishingSince, value?.UtcTicks ?? 0);
    }

    /// <summary>How many records went to the folder of <c>--set-aside</c>, and so to no topic.</summary>
    public long RecordsSetAside { get; set; }

    /// <summary>The rollbacks since the last commit, if there were any.</summary>
    public Setbacks? Setbacks => setbacks;

    /// <summary>How often a publication failed, and the stage went back to its last commit.</summary>
    public long Rollbacks => Interlocked.Read(ref rollbacks);

    public void NotePoll() => Interlocked.Exchange(ref lastPoll, DateTimeOffset.UtcNow.Ticks);

    public void NoteRollback(DateTimeOffset now)
    {
        Interlocked.Increment(ref rollbacks);
        setbacks = new Setbacks(setbacks?.First ?? now, now);
    }

    public void NoteSuccess() => setbacks = null;

    public void NoteCommit(CleanedWindow window) => Committed?.Invoke(window, DateTimeOffset.UtcNow - window.Window.ClosedAt);
}

/// <summary>When a run of rollbacks with no commit between them began, and when the latest of them was.</summary>
internal sealed record Setbacks(DateTimeOffset First, DateTimeOffset Latest);

/// <summary>One owned partition.</summary>
/// <param name="Number">Its number.</param>
/// <param name="Lag">The offsets between the last commit and the partition's end, once both are known.</param>
/// <param name="IsPaused">Whether reading is held back because the pipeline is behind.</param>
/// <param name="PendingSince">Since when records have been read with no commit following, or null if all are committed.</param>
internal sealed record PartitionStatus(int Number, long? Lag, bool IsPaused, DateTimeOffset? PendingSince);
