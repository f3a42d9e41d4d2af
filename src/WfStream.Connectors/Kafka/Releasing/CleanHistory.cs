using System.Text.Json;
using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Releasing;

/// <summary>What the clean topic has taken since one input partition's candidates were rejected.</summary>
internal sealed class CleanHistory
{
    private readonly HashSet<long> released = [];
    private readonly Dictionary<string, long> newest = [];
    private readonly HashSet<string> keys;
    private readonly OffsetRange unread;

    private CleanHistory(IKafkaClients kafka, OutputTopic clean, IReadOnlyList<OffsetRange> ranges, List<Candidate> candidates)
    {
        var home = clean.For(candidates[0].Partition);
        var range = ranges[home.Partition];
        HasGaps = range.Start > 0;
        if (clean.Config.KeepsMilliseconds is < TopicConfig.Unlimited and var kept)
        {
            HasLiveRecords = kafka.OffsetAt(home, Math.Max(0, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - kept)) is not null;
        }

        // A released record has its own timestamp, so it cannot lie before the first message of that time.
        bool isTimed = clean.Config.KeepsTimestamps && candidates.TrueForAll(each => each.Emit == Emit.Records);
        long start = isTimed ? kafka.OffsetAt(home, candidates.Min(each => each.Timestamp)) ?? range.End : 0;
        unread = range with { Start = Math.Max(range.Start, start) };
        keys = [.. candidates.Select(each => each.Key).OfType<string>()];
    }

    /// <summary>Whether this user may read the clean topic. If not, nothing is known.</summary>
    public bool IsReadable { get; private set; } = true;

    /// <summary>Whether a record that it does not show may have been released all the same.</summary>
    public bool HasGaps { get; private set; }

    /// <summary>Whether the clean partition holds a record that retention is not yet free to delete.</summary>
    public bool HasLiveRecords { get; } = true;

    /// <summary>The history of each input partition that has candidates. The clean topic is read once for all.</summary>
    public static Dictionary<int, CleanHistory> Read(
        IKafkaClients kafka, string input, OutputTopic clean, List<List<Candidate>> partitions, CancellationToken cancellation)
    {
        // The uncommitted end, so that the commit of a release that has just ended is waited for.
        var ranges = kafka.Ranges(clean.Name, IsolationLevel.ReadUncommitted);
        var histories = partitions.ToDictionary(
            candidates => candidates[0].Partition, candidates => new CleanHistory(kafka, clean, ranges, candidates));
        var byHome = histories.ToLookup(each => each.Value.unread.Partition);
        try
        {
            var unread = byHome.Select(home => home.Select(each => each.Value.unread).MinBy(range => range.Start)!);
            foreach (var next in kafka.Scan(clean.Name, unread, cancellation))
            {
                foreach (var (source, history) in byHome[next.Partition])
                {
                    history.Note(next, input, source);
                }
            }
        }
        catch (StageException failure)
            when (failure.InnerException is KafkaException { Error.Code: ErrorCode.TopicAuthorizationFailed })
        {
            foreach (var history in histories.Values)
            {
                (history.IsReadable, history.HasGaps) = (false, true);
            }
        }

        return histories;
    }

    public bool WasReleased(Candidate candidate) => released.Contains(candidate.Offset);

    /// <summary>Whether it holds a record of the candidate's key that is no older.</summary>
    public bool HasNewer(Candidate candidate) =>
        candidate.Key is { } key && newest.TryGetValue(key, out long time) && time >= candidate.Timestamp;

    private void Note(ConsumeResult<byte[]?, byte[]?> next, string input, int source)
    {
        released.UnionWith(ReleasedIn(next, input, source));
        if (Candidate.KeyOf(next.Message.Key) is { } key && keys.Contains(key))
        {
            newest[key] = Math.Max(newest.GetValueOrDefault(key), next.Message.Timestamp.UnixTimestampMs);
        }
    }

    private static long[] ReleasedIn(ConsumeResult<byte[]?, byte[]?> next, string input, int partition)
    {
        // Only the stage's own headers count, and they are the last.
        if (next.Message.Headers is not [.., { Key: StageHeaders.Released }])
        {
            return [];
        }

        if (RejectedRecord.Read(next) is { } single)
        {
            return single.Source == new PartitionId(input, partition) ? [single.Record.Offset] : [];
        }

        try
        {
            var window = JsonElement.Parse(next.Message.Value);
            return window.GetProperty("topic").ValueEquals(input) && window.GetProperty("partition").GetInt32() == partition
                ? [.. window.GetProperty("records").EnumerateArray().Select(record => record.GetProperty("offset").GetInt64())]
                : [];
        }
        catch (Exception failure)
            when (failure is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            return [];
        }
    }
}
