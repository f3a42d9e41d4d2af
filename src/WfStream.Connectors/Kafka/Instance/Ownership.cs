using System.Collections.Concurrent;
using System.Threading.Channels;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Kafka.Instance;

/// <summary>What the polling thread and the publishing thread share: the member of the group, and its partitions.</summary>
internal sealed class Ownership(KafkaOptions options)
{
    private volatile bool mustRejoin;

    /// <summary>Held from the start of a publication to its commit, and while the member is replaced.</summary>
    public Lock Publishing { get; } = new();

    /// <summary>It is there whenever a lease is live.</summary>
    public IGroupMember Member { get; set; } = null!;

    /// <summary>Only the polling thread adds and removes.</summary>
    public ConcurrentDictionary<int, OwnedPartition> Partitions { get; } = [];

    /// <summary>
    /// The partitions that wait for their state, after their first delivery, or for their lease, after their first
    /// record.
    /// </summary>
    public Channel<OwnedPartition> Starting { get; } = Channel.CreateUnbounded<OwnedPartition>();

    public bool MustRejoin
    {
        get => mustRejoin;
        set => mustRejoin = value;
    }

    /// <summary>
    /// Forgets all that is not committed. The source then joins the group as a new member, which takes its offsets and
    /// state from the broker as after a crash: so it does not matter whether the last commit went through.
    /// </summary>
    public void RollBack()
    {
        RevokeAll();
        MustRejoin = true;
    }

    public void RevokeAll()
    {
        foreach (var partition in Partitions.Values)
        {
            partition.Revoke();
        }
    }

    public bool IsBehind(OwnedPartition partition) => options.CommitsOffsetsApart && partition.Published > partition.Committed;

    /// <summary>
    /// Commits what is published, where no transaction does. The group refuses while it rebalances; the records are safe
    /// by then, so the offsets just wait for the next try. The caller holds <see cref="Publishing"/>.
    /// </summary>
    public void CommitOffsets(IEnumerable<OwnedPartition> partitions)
    {
        List<OwnedPartition> behind = [.. partitions.Where(IsBehind)];
        try
        {
            if (behind.Count > 0)
            {
                Member.Commit(behind.Select(partition => new TopicPartitionOffset(options.Topics.Input, partition.Number, partition.Published)));
                behind.ForEach(partition => partition.NoteCommitted());
            }
        }
        catch (KafkaException failure)
        {
            if (KafkaErrors.Remedy(failure.Error) is not null)
            {
                throw KafkaErrors.Explain(failure, $"commit offsets for the group {options.Group}");
            }
        }
    }

    /// <summary>Does something between publications, unless one is under way and outlasts the wait.</summary>
    public void WhenIdle(TimeSpan wait, Action work)
    {
        if (Publishing.TryEnter(wait))
        {
            try
            {
                work();
            }
            finally
            {
                Publishing.Exit();
            }
        }
    }
}
