using System.Runtime.InteropServices;
using Confluent.Kafka;
using WfStream.Actors.Errors;
using static WfStream.Connectors.Kafka.Embedded.MockCluster;

namespace WfStream.Connectors.Kafka.Embedded;

/// <summary>
/// librdkafka's mock cluster, which speaks the Kafka protocol on a loopback port of its own choosing. It is for demos
/// and tests: it keeps only the last 5 MiB of a partition, and its transactions hide nothing and store no offsets.
/// </summary>
internal sealed class EmbeddedBroker : IDisposable
{
    /// <summary>How its cluster id starts, by which a client in another process can tell it from a real broker.</summary>
    public const string ClusterIdPrefix = "mockCluster";

    private const int BrokerId = 1;

    private readonly nint client;
    private nint cluster;

    public EmbeddedBroker()
    {
        // The cluster lives inside a client, which would otherwise complain that it has no brokers.
        byte[] error = new byte[256];
        nint config = Function<NewConfig>("conf_new")();
        _ = Function<SetConfig>("conf_set")(config, "log_level", "0", error, error.Length);
        client = Function<NewClient>("new")(0, config, error, error.Length);
        cluster = client == 0 ? 0 : Function<NewCluster>("mock_cluster_new")(client, 1);
        if (cluster == 0)
        {
            throw new StageException("The embedded broker cannot start: it could not listen on a loopback port.");
        }

        Function<SetNumber>("mock_group_initial_rebalance_delay_ms")(cluster, 0);
        Function<SetNumber>("mock_set_controller_id")(cluster, BrokerId);
        Address = Marshal.PtrToStringUTF8(Function<Bootstraps>("mock_cluster_bootstraps")(cluster))!;
    }

    /// <summary>Its host and port.</summary>
    public string Address { get; }

    private nint Cluster => cluster != 0 ? cluster : throw new ObjectDisposedException(nameof(EmbeddedBroker));

    public void CreateTopic(string topic, int partitions) =>
        Check(Function<CreateTopic>("mock_topic_create")(Cluster, topic, partitions, 1));

    public void DeleteTopic(string topic) => Check(Function<DeleteTopic>("mock_topic_delete")(Cluster, topic));

    /// <summary>Drops every connection and refuses new ones. The records stay.</summary>
    public void GoDown() => Check(Function<ChangeBroker>("mock_broker_set_down")(Cluster, BrokerId));

    public void ComeUp() => Check(Function<ChangeBroker>("mock_broker_set_up")(Cluster, BrokerId));

    /// <summary>Answers with an error whenever a client asks about the topic, as for a deleted or a forbidden one.</summary>
    public void FailTopic(string topic, ErrorCode error) => Function<SetTopicError>("mock_topic_set_error")(Cluster, topic, error);

    /// <summary>Answers the next requests of one kind, named by its key in the Kafka protocol, with these errors.</summary>
    public void FailRequests(short apiKey, params ErrorCode[] errors) =>
        Function<PushErrors>("mock_push_request_errors_array")(Cluster, apiKey, errors.Length, Array.ConvertAll(errors, error => (int)error));

    public void StopFailingRequests(short apiKey) => Function<ClearErrors>("mock_clear_request_errors")(Cluster, apiKey);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref cluster, 0) is not 0 and var running)
        {
            Function<Destroy>("mock_cluster_destroy")(running);
            Function<Destroy>("destroy")(client);
        }
    }

    private static void Check(ErrorCode error)
    {
        if (error != ErrorCode.NoError)
        {
            throw new StageException($"The embedded broker refused: {error.GetReason()}.");
        }
    }
}
