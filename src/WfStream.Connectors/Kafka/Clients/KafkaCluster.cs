using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Embedded;

namespace WfStream.Connectors.Kafka.Clients;

/// <summary>A cluster that has answered, and the maker of its clients. Its calls block.</summary>
internal sealed class KafkaCluster : IKafkaClients, IDisposable
{
    /// <summary>The longest that one call blocks, so that a caller who waits out an outage can still be stopped.</summary>
    public static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(5);

    private readonly ClientLog clientLog;
    private readonly IProducer<byte[]?, byte[]?> announcer;
    private readonly IAdminClient admin;
    private readonly KafkaCluster? owner;

    private KafkaCluster(KafkaConnection connection, ILogger log)
    {
        (Connection, Log) = (connection, log);
        clientLog = new ClientLog(connection, log);
        announcer = Producer(Configs.Plain());
        admin = new DependentAdminClientBuilder(announcer.Handle).Build();
        Admin = new ConfluentAdmin(this, admin);
    }

    private KafkaCluster(KafkaCluster owner, string group, ILogger log)
    {
        (this.owner, Connection, Log, IsEmbedded) = (owner, owner.Connection.InGroup(group), log, owner.IsEmbedded);
        (announcer, admin) = (owner.announcer, owner.admin);
        clientLog = new ClientLog(Connection, log);
        Admin = new ConfluentAdmin(this, admin);
    }

    public KafkaConnection Connection { get; }

    public ILogger Log { get; }

    public ITopicAdmin Admin { get; }

    public bool IsEmbedded { get; private set; }

    public ClientConfigs Configs => new(Connection, IsEmbedded) { IsOneOfMany = owner is not null };

    /// <summary>That the brokers do not answer, and why, if the client knows.</summary>
    public string Unreachable => owner?.Unreachable
        ?? $"Cannot reach Kafka at {Connection.Brokers}: {clientLog.LastFailure?.TrimEnd('.') ?? "no broker answers"}.";

    public static KafkaCluster Connect(KafkaConnection connection, ILogger log)
    {
        // A token that cannot be had at the start is an error. Later it is waited for.
        connection.Tokens?.Get(DateTimeOffset.UtcNow);
        var cluster = new KafkaCluster(connection, log);
        try
        {
            var described = cluster.admin.DescribeClusterAsync(new DescribeClusterOptions { RequestTimeout = connection.ConnectTimeout });
            cluster.IsEmbedded = described.GetAwaiter().GetResult().ClusterId?.StartsWith(EmbeddedBroker.ClusterIdPrefix, StringComparison.Ordinal) == true;
            return cluster;
        }
        catch (KafkaException failure)
        {
            cluster.Dispose();
            throw new StageException($"{cluster.Unreachable} Check --brokers, and the -X settings for TLS and SASL.", failure);
        }
    }

    /// <summary>
    /// The same cluster for one stage among many, with its own group and log. It shares this one's client for metadata and
    /// announcements, so this one must outlive it.
    /// </summary>
    public KafkaCluster For(string group, ILogger log) => new(this, group, log);

    /// <summary>The topics that this login may describe.</summary>
    public IReadOnlySet<string> ListTopics() => admin.GetMetadata(CallTimeout).Topics
        .Where(found => found.Error.Code != ErrorCode.UnknownTopicOrPart)
        .Select(found => found.Topic)
        .ToHashSet();

    /// <summary>How many partitions a topic has, or null if there is no such topic.</summary>
    public int? CountPartitions(string topic)
    {
        var found = admin.GetMetadata(topic, CallTimeout).Topics.Single();
        return found.Error.Code switch
        {
            ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic => null,
            ErrorCode.NoError when found.Partitions.Count > 0 => found.Partitions.Count,
            _ when KafkaErrors.Remedy(found.Error) is not null => throw KafkaErrors.Explain(new KafkaException(found.Error), $"use the topic {topic}"),
            _ => throw new KafkaException(found.Error),
        };
    }

    /// <summary>How many partitions a topic has. It is an error, with a guess at what was meant, if there is no such topic.</summary>
    public int RequirePartitions(string topic)
    {
        if (CountPartitions(topic) is { } count)
        {
            return count;
        }

        string? near = NearMiss.Among(admin.GetMetadata(CallTimeout).Topics.Select(each => each.Topic).Where(name => name != topic), topic);
        throw new StageException($"The topic {topic} does not exist at {Connection.Brokers}.{(near is null ? "" : $" Did you mean {near}?")}");
    }

    public IReadOnlyList<OffsetRange> Ranges(string topic, IsolationLevel isolation)
    {
        var partitions = Enumerable.Range(0, RequirePartitions(topic));
        var (starts, ends) = (List(OffsetSpec.Earliest()), List(OffsetSpec.Latest()));
        return [.. partitions.Select(partition => new OffsetRange(partition, starts[partition], ends[partition]))];

        Dictionary<int, long> List(OffsetSpec spec) => admin
            .ListOffsetsAsync(
                partitions.Select(partition => new TopicPartitionOffsetSpec { TopicPartition = new(topic, partition), OffsetSpec = spec }),
                new ListOffsetsOptions { IsolationLevel = isolation, RequestTimeout = CallTimeout })
            .GetAwaiter().GetResult().ResultInfos
            .Select(info => info.TopicPartitionOffsetError)
            .ToDictionary(found => found.Partition.Value, found => found.Offset.Value);
    }

    public long? OffsetAt(TopicPartition partition, long timestamp)
    {
        // The embedded broker has no index of times.
        if (IsEmbedded)
        {
            return 0;
        }

        var wanted =
            new TopicPartitionOffsetSpec { TopicPartition = partition, OffsetSpec = OffsetSpec.ForTimestamp(timestamp) };
        var found = admin.ListOffsetsAsync([wanted], new ListOffsetsOptions { RequestTimeout = CallTimeout })
            .GetAwaiter().GetResult();
        return found.ResultInfos[0].TopicPartitionOffsetError.Offset is { Value: >= 0 } offset ? offset.Value : null;
    }

    public IReadOnlyDictionary<int, long> CommittedOffsets(string topic, IEnumerable<int> partitions)
    {
        var config = Configs.Reader();
        config["isolation.level"] = "read_uncommitted";
        using var consumer = Checked(Consumer(config).Build);
        GiveToken(consumer);
        try
        {
            return consumer.Committed(partitions.Select(partition => new TopicPartition(topic, partition)), CallTimeout)
                .Where(committed => !committed.Offset.IsSpecial)
                .ToDictionary(committed => committed.Partition.Value, committed => committed.Offset.Value);
        }
        catch (KafkaException failure) when (failure.Error.Code == ErrorCode.GroupIdNotFound)
        {
            // Kafka answers with no offsets, and some of its imitations like this.
            return new Dictionary<int, long>();
        }
    }

    /// <summary>Has the broker create a topic with its own defaults, by asking about it.</summary>
    public void AutoCreate(string topic)
    {
        using var producer = Producer(Configs.Plain(createsTopics: true));
        using var asker = new DependentAdminClientBuilder(producer.Handle).Build();
        asker.GetMetadata(topic, CallTimeout);
    }

    public IGroupMember Join(string topic, IRebalanceListener listener) =>
        Checked(() => new ConfluentMember(Consumer(Configs.Member()), topic, listener));

    public IMessageWriter OpenWriter(string? transactionalId, int smallestLimit) =>
        new ConfluentWriter(Producer(Configs.Writer(transactionalId, smallestLimit)), transactionalId is not null)
        {
            LongestSilence = Configs.TransactionTimeout,
        };

    public IMessageReader OpenReader(string topic, IReadOnlyDictionary<int, long> starts)
    {
        var consumer = Checked(Consumer(Configs.Reader()).Build);
        consumer.Assign(starts.Select(start => new TopicPartitionOffset(topic, start.Key, start.Value)));
        return new ConfluentReader(consumer, topic);
    }

    public void Announce(Outgoing message)
    {
        try
        {
            announcer.Produce(message.To, new Message<byte[]?, byte[]?> { Key = message.Key, Value = message.Value, Headers = message.Headers });
        }
        catch (KafkaException failure)
        {
            Log.Say(LogLevel.Warning, $"An event was not written to {message.To.Topic}: {failure.Error.Reason}.");
        }
    }

    public void Dispose()
    {
        if (owner is not null)
        {
            return;
        }

        announcer.Flush(TimeSpan.FromSeconds(2));
        admin.Dispose();
        announcer.Dispose();
    }

    private ConsumerBuilder<byte[]?, byte[]?> Consumer(Dictionary<string, string> config) => new ConsumerBuilder<byte[]?, byte[]?>(config)
        .SetLogHandler((_, message) => clientLog.Take(message))
        .SetErrorHandler((_, error) => clientLog.Take(error))
        .SetOAuthBearerTokenRefreshHandler(Connection.Tokens is null ? null : (client, _) => GiveToken(client));

    private IProducer<byte[]?, byte[]?> Producer(Dictionary<string, string> config) => Checked(new ProducerBuilder<byte[]?, byte[]?>(config)
        .SetLogHandler((_, message) => clientLog.Take(message))
        .SetErrorHandler((_, error) => clientLog.Take(error))
        .SetOAuthBearerTokenRefreshHandler(Connection.Tokens is null ? null : (client, _) => GiveToken(client))
        .Build);

    /// <summary>
    /// A client asks when it is polled: at first, after four fifths of a token's life, and 10 s after a failure.
    /// </summary>
    private void GiveToken(IClient client)
    {
        try
        {
            if (Connection.Tokens?.Get(DateTimeOffset.UtcNow) is { } token)
            {
                client.OAuthBearerSetToken(token.Value, token.Expires.ToUnixTimeMilliseconds(), "wfstream");
            }
        }
        catch (Exception failure) when (failure is StageException or KafkaException)
        {
            Log.Say(LogLevel.Warning, failure.Message);
            client.OAuthBearerSetTokenFailure(failure.Message);
        }
    }

    /// <summary>librdkafka checks its properties when a client is made, and its complaints may quote their values.</summary>
    private T Checked<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (Exception failure) when (failure is ArgumentException or InvalidOperationException)
        {
            throw new SettingException($"The Kafka client refuses a -X setting: {Connection.Redact(failure.Message).TrimEnd('.')}.");
        }
    }
}
