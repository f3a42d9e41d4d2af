using WfStream.Connectors.Kafka.Instance;

namespace WfStream.Host.Monitoring;

/// <summary>
/// Judges a stage by whether records move, not by whether its process answers. An idle topic is healthy, and an outage of
/// the brokers is no stall: restarting every instance would only add rebalances to it.
/// </summary>
/// <param name="status">The stage.</param>
/// <param name="stallAfter">How long work may stand still.</param>
/// <param name="maxWait">How long an open window may rightly hold its records, on top of that.</param>
internal sealed class StageHealth(KafkaStatus status, TimeSpan stallAfter, TimeSpan maxWait)
{
    /// <summary>A publication takes far less, unless the writer's own connections have failed.</summary>
    private static readonly TimeSpan SlowPublication = TimeSpan.FromSeconds(10);

    private long lastOutage;

    public Health Check(DateTimeOffset now)
    {
        bool isReachable = status.IsBrokerReachable;
        if (!isReachable)
        {
            Interlocked.Exchange(ref lastOutage, now.UtcTicks);
        }

        return new Health(
            Stall(now),
            status.IsDraining ? "it is draining"
            : !isReachable ? "the brokers cannot be reached"
            : status.LastPoll is null ? "it is starting"
            : !status.IsInGroup ? "it has not joined the consumer group"
            : now - status.PublishingSince > SlowPublication ? "the brokers do not take its writes"
            : null);
    }

    private string? Stall(DateTimeOffset now)
    {
        // After an outage, the stage has its whole allowance again to catch up.
        var sinceOutage = now - new DateTimeOffset(Interlocked.Read(ref lastOutage), TimeSpan.Zero);
        if (sinceOutage <= stallAfter)
        {
            return null;
        }

        if (now - status.LastPoll is { } unpolled && unpolled > stallAfter)
        {
            return $"stalled: Kafka has not been polled for {unpolled.TotalSeconds:F0} s";
        }

        // Each rollback starts the partitions afresh, so none of them would ever look stuck.
        if (status.Setbacks is var (first, latest) && latest - first > stallAfter && now - latest <= stallAfter)
        {
            return $"stalled: every attempt to publish has been rolled back for {(now - first).TotalSeconds:F0} s";
        }

        return status.Partitions.MaxBy(partition => now - partition.PendingSince) is { PendingSince: { } since } slowest
            && now - since - maxWait > stallAfter
            ? $"stalled: partition {slowest.Number} has had records in hand for {(now - since).TotalSeconds:F0} s with no commit"
            : null;
    }
}
