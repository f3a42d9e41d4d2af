using System.Diagnostics;
using System.Text;
using Akka.Actor;
using Akka.Dispatch;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors;
using WfStream.Actors.Judging;
using WfStream.Connectors.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>
/// Runs instances of the real connector and pipeline on a simulated cluster, and restarts those that die, until the
/// input is committed. The seed fixes the input, the settings and the faults; the threads interleave as they please.
/// </summary>
internal sealed class Simulation
{
    private const int Records = 150;

    private static readonly TimeSpan Eventually = TimeSpan.FromMinutes(3);

    private readonly ActorSystem system;
    private readonly Random random;
    private readonly PipelineOptions pipeline;
    private readonly bool keepsNames;
    private readonly List<Instance> instances = [];
    private readonly List<(int Partition, long Offset)> waiting = [];
    private int sent;
    private int started;
    private bool isOnLongStop;

    public Simulation(ActorSystem system, int seed, Delivery delivery, Flaw flaw = Flaw.None)
    {
        (this.system, random) = (system, new Random(seed));
        Cluster = new SimulatedCluster(FaultPlan.Of(seed, random), new Random(random.Next())) { Flaw = flaw, IsEager = random.Next(4) == 0 };
        keepsNames = random.Next(2) == 0;
        Options = new KafkaOptions(SimulatedCluster.Topics, "group")
        {
            Delivery = delivery,
            Tick = TimeSpan.FromMilliseconds(1),
            BacklogBytes = random.Next(500, 8000),
            StatePortion = 1 + (seed % 5 * 40),
            DrainPatience = Eventually,
        };
        int requests = random.Next(150);
        Func<int> roll = () => Interlocked.Add(ref requests, 37) % 150;
        pipeline = new PipelineOptions
        {
            Windows = new() { Count = random.Next(6, 20), Age = TimeSpan.FromMilliseconds(10) },
            Joining = delivery == Delivery.ExactlyOnce ? new() { FreePartitions = 0.25 } : null,
            Judging = new() { Trimming = random.Next(4) == 0 ? null : new() { Alpha = 0.2, Steps = 2, Directions = 32 } },
            Solving = new()
            {
                Workers = 2,
                Dispatcher = Dispatchers.DefaultDispatcherId,
                Worker = Props.Create(() => new FaultyWorker(roll)),
                Patience = TimeSpan.FromMilliseconds(30),
                SmallestSharded = 0,
            },
        };
    }

    public SimulatedCluster Cluster { get; }

    public KafkaOptions Options { get; }

    /// <summary>Whether records whose <c>a</c> breaks <see cref="Deployment.Ceiling"/> are blanked.</summary>
    public bool Blanks { get; init; }

    /// <summary>It blocks, and takes a thread of its own.</summary>
    public void Run()
    {
        Cluster.Log.Grow(Options.Topics.Input, random.Next(1, 4));
        Cluster.CreateSharedTopics();
        int wanted = random.Next(1, 4);
        long start = Stopwatch.GetTimestamp();
        while (!IsAllCommitted() && Stopwatch.GetElapsedTime(start) < Eventually)
        {
            // Records come as fast as they are committed, so that a slow machine sees as many rebalances as a fast one.
            if (Feed() && random.Next(6) == 0)
            {
                wanted = random.Next(1, 4);
                isOnLongStop |= random.Next(3) == 0;
                Sweep();
            }

            Staff(isOnLongStop ? 0 : wanted);
            isOnLongStop = isOnLongStop && !TryExpireOffsets();
            Tick();
        }

        Assert.True(IsAllCommitted(), "The stage stopped making progress.");
        while (instances.Count > 0)
        {
            Assert.True(Stopwatch.GetElapsedTime(start) < 2 * Eventually, "An instance did not drain.");
            Staff(0);
            Tick();
        }

        Cluster.Log.OpenIds.ToList().ForEach(id => Cluster.Log.NextEpoch(id));
        Cluster.Log.WriteMarkers();
    }

    private void Tick()
    {
        Cluster.Tick();
        Thread.Sleep(1);
    }

    /// <summary>Compaction goes over the state, and retention deletes some of the input that has been committed.</summary>
    private void Sweep()
    {
        lock (Cluster.Log.Gate)
        {
            Cluster.Log.Compact();
            foreach (var (partition, offset) in Cluster.Log.Offsets)
            {
                Cluster.Log.DeleteBefore(Options.Topics.Input, partition, offset - random.Next(12));
            }
        }
    }

    /// <summary>Brokers forget the offsets of a group that has long had no members, by when its transactions have timed out.</summary>
    private bool TryExpireOffsets()
    {
        lock (Cluster.Log.Gate)
        {
            if (instances.Count > 0 || !Cluster.Group.IsEmpty)
            {
                return false;
            }

            Cluster.Log.OpenIds.ToList().ForEach(id => Cluster.Log.NextEpoch(id));
            Uncommitted();
            Cluster.Log.Offsets.Clear();
            return true;
        }
    }

    private int Uncommitted() => waiting.Count - waiting.RemoveAll(record => record.Offset < Cluster.Log.Offsets.GetValueOrDefault(record.Partition));

    private bool IsAllCommitted()
    {
        lock (Cluster.Log.Gate)
        {
            return sent >= Records && Uncommitted() == 0;
        }
    }

    /// <summary>The input is written in transactions too, so its offsets have gaps. Now and then it gains a partition.</summary>
    private bool Feed()
    {
        lock (Cluster.Log.Gate)
        {
            if (sent >= Records || Uncommitted() > 45)
            {
                return false;
            }

            int partitions = Cluster.Log.Partitions(Options.Topics.Input) + (random.Next(12) == 0 ? 1 : 0);
            Cluster.Log.Grow(Options.Topics.Input, partitions);
            bool commits = random.Next(8) > 0;
            for (int count = random.Next(1, 30); count > 0; count--)
            {
                int partition = random.Next(partitions);
                if (commits)
                {
                    waiting.Add((partition, Cluster.Log.EndOf(Options.Topics.Input, partition, IsolationLevel.ReadUncommitted)));
                }

                Cluster.Log.Append(Reading(commits ? sent++ : -1, partition), "upstream");
            }

            Cluster.Log.End("upstream", commits);
            Cluster.Log.WriteMarkers();
            return true;
        }
    }

    private Outgoing Reading(int number, int partition)
    {
        string? value = random.Next(25) switch
        {
            0 => null,
            1 => "{broken",
            _ => $$"""{"a":{{random.Next(100)}}.5,"b":{{random.Next(100)}}.5}""",
        };
        return new Outgoing(
            new TopicPartition(Options.Topics.Input, partition),
            Encoding.UTF8.GetBytes($"key-{partition}-{random.Next(3)}"),
            value is null ? null : Encoding.UTF8.GetBytes(value),
            Timestamp: number + 1);
    }

    /// <summary>Starts and drains instances. One that is frozen is replaced, as an orchestrator would, and wakes beside its replacement.</summary>
    private void Staff(int wanted)
    {
        foreach (var ended in instances.FindAll(instance => instance.Running.IsCompleted))
        {
            instances.Remove(ended);
            var failure = ended.Running.Exception?.InnerException;
            Assert.True(failure is null || ended.Process.IsDead || IsRightlyStopped(ended, failure.Message), $"An instance failed: {failure}");
        }

        var active = instances.FindAll(instance => instance is { Process: { IsDead: false, IsFrozen: false }, Stopping.IsCancellationRequested: false });
        active.Skip(wanted).ToList().ForEach(surplus => surplus.Stopping.Cancel());
        if (active.Count < wanted)
        {
            instances.Add(Start(Enumerable.Range(0, wanted).Except(active.Select(instance => instance.Slot)).First()));
        }
    }

    /// <summary>A namesake has fenced it, or it was asked to stop before it could start.</summary>
    private bool IsRightlyStopped(Instance instance, string why) =>
        (keepsNames && why.StartsWith("Another instance", StringComparison.Ordinal))
        || (instance.Stopping.IsCancellationRequested && why.StartsWith("Gave up trying to start transactions", StringComparison.Ordinal));

    private Instance Start(int slot)
    {
        var (process, stopping) = (new SimulatedProcess(Cluster), new CancellationTokenSource());
        var options = Options with { InstanceName = keepsNames ? $"slot-{slot}" : null, GeneratedName = $"instance-{++started}" };
        var decoders = Deployment.Decoders(Blanks);
        var running = new KafkaConnector(process, options, new KafkaStatus(), NullLogger.Instance)
            .RunAsync((source, sink) => RunAsync(new CountingSink(source, sink)), stopping.Token);
        return new Instance(slot, process, stopping, running);

        Task RunAsync(CountingSink counting) => Pipeline.RunAsync(system, pipeline, counting.Source, decoders, counting);
    }

    private sealed record Instance(int Slot, SimulatedProcess Process, CancellationTokenSource Stopping, Task Running);
}
