using System.Diagnostics;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Source;

/// <summary>Where the input ended when the stage started, and whether the group has got that far.</summary>
internal sealed class EndOfInput(IKafkaClients kafka, KafkaOptions options)
{
    private readonly IReadOnlyList<OffsetRange> ranges = kafka.Ranges(options.Topics.Input, IsolationLevel.ReadCommitted);
    private long lastAsked;

    public bool IsBeyond(int partition, long offset) => partition >= ranges.Count || offset >= ranges[partition].End;

    /// <summary>
    /// An instance waits for the other instances' partitions too. If it left when its own were done, a partition on its
    /// way from one instance to another could be left to neither.
    /// </summary>
    public bool IsReached(Ownership ownership)
    {
        if (!ownership.Partitions.Values.All(partition =>
            partition is { HasEnded: true, HasPendingWork: false, Start: StartingPoint.Here }))
        {
            return false;
        }

        List<OffsetRange> others = [.. ranges.Where(range => range.Start < range.End && !ownership.Partitions.ContainsKey(range.Partition))];
        return others.Count == 0 || (Stopwatch.GetElapsedTime(lastAsked) >= options.Pause && AreCommitted(others));
    }

    private bool AreCommitted(List<OffsetRange> others)
    {
        try
        {
            // An offset short of the end may have only transaction markers after it.
            using var limit = new CancellationTokenSource(KafkaCluster.CallTimeout);
            var committed = kafka.CommittedOffsets(options.Topics.Input, others.Select(range => range.Partition));
            var rest = others.Select(range => range with { Start = Math.Max(range.Start, committed.GetValueOrDefault(range.Partition)) });
            return !kafka.Scan(options.Topics.Input, rest, limit.Token).Any();
        }
        catch (Exception failure) when (failure is KafkaException or OperationCanceledException)
        {
            return false;
        }
        finally
        {
            lastAsked = Stopwatch.GetTimestamp();
        }
    }
}
