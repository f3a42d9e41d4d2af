using Confluent.Kafka;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Source;

/// <summary>Reads the latest committed value of each key of the state topic.</summary>
internal sealed class StateReader(IKafkaClients kafka, OutputTopic topic, StateAddresses addresses, CancellationToken ended)
{
    // The uncommitted end, because a reader of committed data stops at the oldest open transaction, which may be
    // another partition's, or a zombie's, and lie before state that is committed.
    private readonly IReadOnlyList<OffsetRange> ranges = kafka.Ranges(topic.Name, IsolationLevel.ReadUncommitted);
    private readonly HashSet<int> scanned = [];
    private readonly SortedDictionary<int, StateEntry> fields = [];

    /// <summary>Groups partitions by their homes, into portions of about so many messages.</summary>
    public IEnumerable<List<OwnedPartition>> InPortions(List<OwnedPartition> partitions, long messages)
    {
        var sizes = ranges.ToDictionary(range => range.Partition, range => range.End - range.Start);
        List<OwnedPartition> portion = [];
        long size = 0;
        foreach (var home in partitions.GroupBy(partition => topic.For(partition.Number).Partition.Value))
        {
            if (size >= messages)
            {
                yield return portion;
                (portion, size) = ([], 0);
            }

            portion.AddRange(home);
            size += sizes.GetValueOrDefault(home.Key);
        }

        yield return portion;
    }

    /// <summary>The entries of these input partitions.</summary>
    public ILookup<int, StateEntry> Read(IReadOnlySet<int> partitions) =>
        Scan([.. partitions.Select(number => topic.For(number).Partition.Value)], partitions);

    /// <summary>Any partition's choice of fields. It reads more of the topic only if it has come across none.</summary>
    public StateEntry? AnyFields()
    {
        if (fields.Count == 0)
        {
            Scan([.. ranges.Select(range => range.Partition).Except(scanned)], new HashSet<int>());
        }

        return fields.Count == 0 ? null : fields.Values.First();
    }

    private ILookup<int, StateEntry> Scan(HashSet<int> homes, IReadOnlySet<int> wanted)
    {
        var latest = new Dictionary<(int Partition, string Key), byte[]?>();
        foreach (var next in kafka.Scan(topic.Name, ranges.Where(range => homes.Contains(range.Partition)), ended))
        {
            // If the topic has gained partitions, an entry may have a stale copy in its former home.
            if (addresses.Parse(next.Message.Key) is { } address
                && (wanted.Contains(address.Partition) || address.Key == StateKeys.Fields)
                && next.Partition == topic.For(address.Partition).Partition)
            {
                latest[address] = next.Message.Value;
            }
        }

        scanned.UnionWith(homes);
        var found = latest.Where(entry => entry.Value is not null).ToList();
        foreach (var (address, value) in found.Where(entry => entry.Key.Key == StateKeys.Fields))
        {
            fields[address.Partition] = new StateEntry(address.Key, value);
        }

        return found.ToLookup(entry => entry.Key.Partition, entry => new StateEntry(entry.Key.Key, entry.Value));
    }
}
