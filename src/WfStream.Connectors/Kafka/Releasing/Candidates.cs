using System.Text;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Releasing;

/// <summary>A selected record, without its value.</summary>
/// <param name="Partition">Its input partition.</param>
/// <param name="Offset">Its offset there.</param>
/// <param name="Copy">The offset of the copy to release, in the rejected topic.</param>
/// <param name="CopyPartition">That copy's partition.</param>
/// <param name="Key">Its key, as <see cref="KeyOf"/> gives it.</param>
/// <param name="Timestamp">Its record time.</param>
/// <param name="IsShadow">Whether no copy of it was held back.</param>
/// <param name="Emit">What the clean topic's readers expect.</param>
internal sealed record Candidate(
    int Partition, long Offset, long Copy, int CopyPartition, string? Key, long Timestamp, bool IsShadow, Emit Emit)
{
    /// <inheritdoc cref="RejectedRecord.IsBlanked"/>
    public bool IsBlanked { get; init; }

    /// <summary>A key's bytes as a string, one character to each, so that keys can be compared and looked up.</summary>
    public static string? KeyOf(byte[]? key) => key is null ? null : Encoding.Latin1.GetString(key);
}

/// <summary>
/// Reads the rejected topic: once to find the selected records, and once more for those that are to be published.
/// </summary>
internal sealed class Candidates(IKafkaClients kafka, TopicNames topics, CancellationToken cancellation)
{
    /// <summary>
    /// Each record once. The topic may hold several copies: from a trial in shadow, from another group, from a rewind or
    /// from at-least-once delivery. The latest that was held back is the one that counts.
    /// </summary>
    public List<Candidate> Find(Selection selection)
    {
        Dictionary<(int, long), Candidate> found = [];
        foreach (var next in kafka.Scan(topics.Rejected, cancellation))
        {
            if (RejectedRecord.Read(next) is not { } rejected || rejected.Source.Topic != topics.Input
                || !selection.Holds(rejected))
            {
                continue;
            }

            var (partition, record) = (rejected.Source.Number, rejected.Record);
            if (!rejected.IsShadow || !found.ContainsKey((partition, record.Offset)))
            {
                found[(partition, record.Offset)] = new Candidate(
                    partition, record.Offset, next.Offset, next.Partition, Candidate.KeyOf(record.Key), record.Timestamp,
                    rejected.IsShadow, rejected.Emit)
                {
                    IsBlanked = rejected.IsBlanked,
                };
            }
        }

        return [.. found.Values];
    }

    /// <summary>Their records. One that retention has taken meanwhile is left out.</summary>
    public IEnumerable<(Candidate Candidate, RejectedRecord Rejected)> Fetch(IReadOnlyList<Candidate> candidates)
    {
        var byCopy = candidates.ToDictionary(each => (each.CopyPartition, each.Copy));
        var ranges = candidates.GroupBy(each => each.CopyPartition, each => each.Copy)
            .Select(copies => new OffsetRange(copies.Key, copies.Min(), copies.Max() + 1));
        return kafka.Scan(topics.Rejected, ranges, cancellation)
            .Where(next => byCopy.ContainsKey(Place(next)))
            .Select(next => (byCopy[Place(next)], RejectedRecord.Read(next)!));

        static (int, long) Place(ConsumeResult<byte[]?, byte[]?> next) => (next.Partition, next.Offset);
    }
}
