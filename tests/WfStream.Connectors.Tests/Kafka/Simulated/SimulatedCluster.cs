using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>The log, the group and the faults of one simulation, and a clock that moves in ticks.</summary>
internal sealed class SimulatedCluster(FaultPlan faults, Random random)
{
    public static readonly TopicNames Topics = new("in");

    private readonly List<(int Due, Action Act)> agenda = [];
    private int now;

    public SimulatedLog Log { get; } = new();

    public SimulatedGroup Group { get; } = new();

    public FaultPlan Faults => faults;

    public Flaw Flaw { get; init; }

    /// <summary>Whether every rebalance takes all partitions from all members.</summary>
    public bool IsEager { get; init; }

    /// <summary>Whether the brokers refuse to create a topic with a property, as managed services do.</summary>
    public Func<string, string, bool> Refuses { get; set; } = (_, _) => false;

    /// <summary>Whether the brokers tell the ids of topics, as they do from Kafka 2.8 on.</summary>
    public bool TellsIds { get; set; } = true;

    /// <summary>Whether they tell only a topic's replicas, as to a user who lacks DescribeConfigs.</summary>
    public bool WithholdsProperties { get; set; }

    /// <summary>Where a member starts a partition that has no offset, as with <c>auto.offset.reset</c>.</summary>
    public bool ResetsToLatest { get; set; }

    /// <summary>Hears of each step that a process reaches, under the log's gate.</summary>
    public Action<Step>? OnStep { get; set; }

    /// <summary>Does something after a random number of ticks. The caller holds the log's gate.</summary>
    public void Later(int least, int most, Action act) => agenda.Add((now + random.Next(least, most + 1), act));

    public void Tick()
    {
        lock (Log.Gate)
        {
            now++;
            var due = agenda.FindAll(item => item.Due <= now);
            agenda.RemoveAll(item => item.Due <= now);
            due.ForEach(item => item.Act());
            if (random.Next(3) == 0)
            {
                Log.WriteMarkers();
            }
        }
    }

    /// <summary>The state topic has one partition, so that all instances' transactions get in the way of each other's state.</summary>
    public void CreateSharedTopics()
    {
        Log.Grow(Topics.Rejected, 2);
        Log.Grow(Topics.State, 1);
        Log.Properties[Topics.State][TopicConfig.Cleanup] = "compact";
    }
}
