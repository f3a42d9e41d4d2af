using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;

namespace WfStream.Connectors.Kafka;

/// <summary>
/// Asks after the stage's topics now and then. The clients wait in silence for a broker that is down or a topic that is
/// gone, and read on in one that was made anew, so this is what names the cause.
/// It also keeps the lag of paused partitions true.
/// </summary>
internal sealed class ClusterWatch(KafkaCluster cluster, KafkaInstance stage)
{
    /// <summary>A broker that has just started may not know of a topic yet.</summary>
    private const int MissesBeforeStopping = 3;

    private readonly Dictionary<string, int> misses = [];
    private DateTimeOffset lastAnswer = DateTimeOffset.UtcNow;

    public void Run(CancellationToken ended)
    {
        while (!ended.WaitHandle.WaitOne(TimeSpan.FromSeconds(misses.Count > 0 ? 1 : 2)))
        {
            try
            {
                Look();
                Answered();
            }
            catch (KafkaException failure)
            {
                Failed(failure.Error);
            }
        }
    }

    private void Look()
    {
        var (known, present) = (stage.Topics.Ids, cluster.Admin.Ids(stage.Options.Topics.All));
        foreach (string topic in stage.Options.Topics.All)
        {
            bool isReplaced = present.TryGetValue(topic, out string? id) && id != known.GetValueOrDefault(topic, id);
            if (!isReplaced && cluster.CountPartitions(topic) is not null)
            {
                misses.Remove(topic);
            }
            else if ((misses[topic] = misses.GetValueOrDefault(topic) + 1) >= MissesBeforeStopping)
            {
                string fate = isReplaced ? "deleted and made anew" : "deleted";
                throw new StageException($"The topic {topic} has been {fate}. The stage has stopped at its last commit.");
            }
        }

        if (misses.Count == 0 && stage.Status.Partitions.Any(partition => partition.IsPaused))
        {
            foreach (var range in cluster.Ranges(stage.Options.Topics.Input, IsolationLevel.ReadCommitted))
            {
                stage.Ownership.Partitions.GetValueOrDefault(range.Partition)?.NoteEnd(range.End);
            }
        }
    }

    private void Answered()
    {
        if (!stage.Status.IsBrokerReachable)
        {
            stage.Status.IsBrokerReachable = true;
            double seconds = (DateTimeOffset.UtcNow - lastAnswer).TotalSeconds;
            stage.Announce(new Degraded(DegradedCauses.BrokerOutage, $"Kafka answers again after about {seconds:F0} s. The stage waited, and goes on."));
        }

        lastAnswer = DateTimeOffset.UtcNow;
    }

    private void Failed(Error error)
    {
        // An error from a broker, such as a partition without a leader, is still an answer.
        if (error.IsLocalError && stage.Status.IsBrokerReachable)
        {
            stage.Status.IsBrokerReachable = false;
            stage.Log.Say(LogLevel.Warning, $"{cluster.Unreachable} The stage waits, and nothing is lost.");
        }
    }
}
