using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using Akka.Actor;
using Akka.Dispatch;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors;
using WfStream.Actors.Errors;
using WfStream.Actors.Judging;
using WfStream.Actors.Sinks;
using WfStream.Actors.Solving;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Formats.Json;
using WfStream.Connectors.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Many;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>
/// Runs processes that each clean several topics under supervisors, on one pool of workers. A crash in one topic's client
/// takes the whole process with it. One topic is found late, one never exists, and now and then a stage fails alone.
/// Each topic has a log and a group of its own, as it has with the default names.
/// </summary>
internal sealed class TopicsSimulation
{
    public const string Missing = "missing";

    private const string Late = "late";
    private const int Records = 80;

    /// <summary>No fault is planned for this step, so the simulation uses it to crash a process's other clients.</summary>
    private const Step Killing = Step.Abort;

    private static readonly TimeSpan Eventually = TimeSpan.FromMinutes(3);

    private readonly ActorSystem system;
    private readonly Random random;
    private readonly PipelineOptions pipeline;
    private readonly List<Process> processes = [];
    private readonly Dictionary<string, int> sent = [];
    private readonly int failsEvery;
    private int publications;
    private int started;
    private int failedAlone;
    private volatile bool isLateFound;

    public TopicsSimulation(ActorSystem system, int seed)
    {
        (this.system, random) = (system, new Random(seed));
        failsEvery = random.Next(9, 20);
        pipeline = new PipelineOptions
        {
            Windows = new() { Count = random.Next(6, 20), Age = TimeSpan.FromMilliseconds(10) },
            Judging = new() { Trimming = seed % 3 == 0 ? null : new() { Alpha = 0.2, Steps = 2, Directions = 32 } },
            Solving = new() { Workers = 2, Dispatcher = Dispatchers.DefaultDispatcherId, SmallestSharded = 0 },
        };
        foreach (string topic in new[] { "first", "second", Late })
        {
            var cluster = new SimulatedCluster(Faults(), new Random(random.Next()));
            cluster.Log.Grow(Options.Topics.Input, random.Next(1, 4));
            cluster.CreateSharedTopics();
            (Clusters[topic], sent[topic]) = (cluster, 0);
        }
    }

    public Dictionary<string, SimulatedCluster> Clusters { get; } = [];

    public KafkaOptions Options { get; } =
        new(SimulatedCluster.Topics, "group") { Tick = TimeSpan.FromMilliseconds(3), DrainPatience = Eventually };

    public int Crashes { get; private set; }

    /// <summary>How often one stage failed while its process went on.</summary>
    public int FailedAlone => failedAlone;

    /// <summary>What the supervisors said of each topic when their processes ended.</summary>
    public ConcurrentQueue<(string Topic, string? Problem)> Problems { get; } = new();

    /// <summary>It blocks, and takes a thread of its own.</summary>
    public void Run()
    {
        long start = Stopwatch.GetTimestamp();
        int wanted = random.Next(1, 3);
        while (!Clusters.Keys.All(topic => sent[topic] >= Records && Uncommitted(topic) == 0))
        {
            Assert.True(Stopwatch.GetElapsedTime(start) < Eventually, "A topic stopped making progress.");
            foreach (string topic in Clusters.Keys.Where(topic => sent[topic] < Records && Uncommitted(topic) < 25))
            {
                Feed(topic);
                wanted = random.Next(6) == 0 ? random.Next(1, 4) : wanted;
            }

            isLateFound = sent["first"] > Records / 2;
            Advance(wanted);
        }

        while (processes.Count > 0)
        {
            Assert.True(Stopwatch.GetElapsedTime(start) < 2 * Eventually, "A process did not drain.");
            Advance(wanted: 0);
        }
    }

    /// <summary>A stage that has yet to join its group holds nothing, and is simply stopped.</summary>
    private static void Kill(SimulatedProcess clients, KafkaStatus status)
    {
        lock (clients.Log.Gate)
        {
            if (status.IsInGroup && !clients.IsDead && !clients.IsFrozen)
            {
                clients.Cluster.Faults.With(Killing, Fault.Crash, passes: 0);
                Assert.Throws<CrashedException>(() => clients.Reach(Killing));
            }
        }
    }

    /// <summary>The broker ends a transaction that its writer has left open.</summary>
    private static void TimeOut(SimulatedLog log, string transactionalId)
    {
        lock (log.Gate)
        {
            log.NextEpoch(transactionalId);
            log.WriteMarkers();
        }
    }

    private FaultPlan Faults()
    {
        var steps = Enum.GetValues<Step>().Except([Killing]).ToArray();
        var plan = new FaultPlan().With(random.GetItems(steps, 1)[0], Fault.Crash, random.Next(4));
        for (int count = random.Next(3); count > 0; count--)
        {
            plan.With(random.GetItems(steps, 1)[0], random.GetItems(Enum.GetValues<Fault>(), 1)[0], random.Next(6));
        }

        return plan;
    }

    private long Uncommitted(string topic)
    {
        lock (Clusters[topic].Log.Gate)
        {
            return sent[topic] - Clusters[topic].Log.Offsets.Values.Sum();
        }
    }

    /// <summary>A record names its topic, so that the audit takes one in another's output for made up.</summary>
    private void Feed(string topic)
    {
        var log = Clusters[topic].Log;
        lock (log.Gate)
        {
            for (int count = random.Next(1, 20); count > 0; count--)
            {
                int partition = random.Next(log.Partitions(Options.Topics.Input));
                string value = random.Next(20) == 0 ? $"{{{topic}" : $$"""{"{{topic}}":{{random.Next(100)}}.5,"b":{{random.Next(100)}}.5}""";
                log.Append(new Outgoing(
                    new TopicPartition(Options.Topics.Input, partition),
                    Encoding.UTF8.GetBytes($"key-{partition}-{random.Next(3)}"),
                    Encoding.UTF8.GetBytes(value),
                    Timestamp: ++sent[topic]));
            }
        }
    }

    /// <summary>Spreads each crash over its process, starts and drains processes, and moves the clocks.</summary>
    private void Advance(int wanted)
    {
        foreach (var crashed in processes.Where(process => process.HasCrashed))
        {
            crashed.Stages.Values.ToList().ForEach(stage => Kill(stage.Clients, stage.Status));
            crashed.Stopping.Cancel();
        }

        foreach (var ended in processes.FindAll(process => process.Running.IsCompleted))
        {
            Assert.Null(ended.Running.Exception);
            Crashes += ended.HasCrashed ? 1 : 0;
            processes.Remove(ended);
            Clusters.Values.ToList().ForEach(cluster => TimeOut(cluster.Log, ended.Options.TransactionalId!));
        }

        var active = processes.FindAll(process => !process.Stopping.IsCancellationRequested);
        active.Skip(wanted).ToList().ForEach(surplus => surplus.Stopping.Cancel());
        if (active.Count < wanted)
        {
            var stages = Clusters.ToDictionary(each => each.Key, each => new Stage(each.Value));
            var (options, stopping) = (Options with { GeneratedName = $"instance-{++started}" }, new CancellationTokenSource());
            processes.Add(new Process(stages, options, stopping, RunProcessAsync(stages, options, stopping.Token)));
        }

        Clusters.Values.ToList().ForEach(cluster => cluster.Tick());
        Thread.Sleep(1);
    }

    private async Task RunProcessAsync(Dictionary<string, Stage> stages, KafkaOptions options, CancellationToken stopping)
    {
        var pool = system.ActorOf(WorkerPool.PropsFor(pipeline.Solving));
        var nowhere = new Stage(new SimulatedCluster(new FaultPlan(), new Random(0)));
        await new TopicTasks(_ => [Missing, .. stages.Keys.Where(topic => topic != Late || isLateFound)], CleanAsync)
            .RunAsync(TimeSpan.FromMilliseconds(30), stopping);
        system.Stop(pool);

        async Task CleanAsync(string topic, CancellationToken stop)
        {
            var supervisor = new TopicSupervisor(NullLogger.Instance) { Tick = TimeSpan.FromMilliseconds(10) };
            var stage = stages.GetValueOrDefault(topic, nowhere);
            var graph = new Pipeline(system, pool, pipeline, new RecordDecoders(new JsonFormat(new()), new DecoderOptions()).Create);
            await supervisor.RunAsync(
                () => new KafkaConnector(stage.Clients, options, stage.Status, NullLogger.Instance)
                    .RunAsync(
                        (source, sink) =>
                        {
                            var counting = new CountingSink(source, sink);
                            return graph.RunAsync(counting.Source, new FailingSink(this, counting));
                        },
                        stop),
                stage.Status,
                stop);
            Problems.Enqueue((topic, supervisor.Problem));
        }
    }

    private sealed class Stage(SimulatedCluster cluster)
    {
        public SimulatedProcess Clients { get; } = new(cluster);

        public KafkaStatus Status { get; } = new();
    }

    private sealed record Process(Dictionary<string, Stage> Stages, KafkaOptions Options, CancellationTokenSource Stopping, Task Running)
    {
        public bool HasCrashed => Stages.Values.Any(stage => stage.Clients.IsDead);
    }

    private sealed class FailingSink(TopicsSimulation simulation, IWindowSink sink) : IWindowSink
    {
        public Task PublishAsync(IReadOnlyList<CleanedWindow> windows)
        {
            if (Interlocked.Increment(ref simulation.publications) % simulation.failsEvery != 0)
            {
                return sink.PublishAsync(windows);
            }

            Interlocked.Increment(ref simulation.failedAlone);
            throw new StageException("The output refuses a record.");
        }
    }
}
