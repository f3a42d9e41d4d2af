using WfStream.Actors.Windows;

namespace WfStream.Actors.Judging;

/// <summary>How the small windows of a topic's partitions are joined.</summary>
internal sealed record JoiningOptions
{
    /// <summary>Up to this many busy partitions join nothing. A topic of more pays about as much as if it had so many.</summary>
    public double FreePartitions { get; init; } = 5;

    /// <summary>The longest that a window waits for those that are joined to it.</summary>
    public TimeSpan LongestWait { get; init; } = TimeSpan.FromMinutes(1);
}

/// <summary>
/// Decides which of a partition's windows end a joined window, and so write its event and what it has learned. One does
/// when the input has paid for that, or when it is the partition's turn. The partitions' turns are spread evenly in time.
/// </summary>
internal sealed class WindowJoining(JoiningOptions options, TimeSpan maxWait)
{
    // An event has about 1 KiB, so this much input pays for one.
    private const long PayingBytes = 16 << 10;
    private const int PayingRecords = 250;

    /// <summary>The multiples of the golden ratio fall evenly, however many are taken.</summary>
    private const double Stagger = 0.6180339887498949;

    private DateTimeOffset? waitingSince;

    /// <summary>What the last window was told. From then on, the sink may have ended the joined window itself.</summary>
    private DateTimeOffset? promised;
    private DateTimeOffset? lastClosed;
    private long bytes;
    private int records;

    /// <summary>Until when a window may wait for the next, or null if it ends a joined window or stands alone.</summary>
    /// <param name="window">The partition's next window.</param>
    /// <param name="size">The bytes of its keys and values.</param>
    public DateTimeOffset? Postpone(Window window, long size)
    {
        var now = window.ClosedAt;
        var period = maxWait * ((window.Lease.Board?.BusyPartitions ?? 0) / options.FreePartitions);
        period = period < options.LongestWait ? period : options.LongestWait;
        (bytes, records) = (bytes + size, records + window.Records.Length);

        bool isThin = window.ClosedBy == WindowClose.Age && period > maxWait;
        bool isPaid = bytes >= PayingBytes || records >= PayingRecords;
        bool comeTooSeldom = now - lastClosed > period;
        lastClosed = now;

        // The period grows as more partitions are heard of, so the turn is worked out anew each time.
        var turn = isThin ? NextTurn(window.Partition.Number, waitingSince ??= now, period) : now;
        if (isPaid || comeTooSeldom || now >= turn || now >= promised)
        {
            (waitingSince, promised, bytes, records) = (null, null, 0, 0);
            return null;
        }

        // The window that comes after the turn ends the wait, so it is given time to close.
        return promised = turn + maxWait;
    }

    private static DateTimeOffset NextTurn(int partition, DateTimeOffset now, TimeSpan period)
    {
        long phase = (long)(partition * Stagger % 1 * period.Ticks);
        return now.AddTicks(period.Ticks - ((now.UtcTicks - phase) % period.Ticks));
    }
}
