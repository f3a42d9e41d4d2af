using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Times windows from close to commit. The stage runs in this process, since only it knows when each closed.</summary>
internal static class Latency
{
    private const int Block = 1000;
    private const int WarmUpSeconds = 5;
    private const int TimedSeconds = 20;

    public static async Task MeasureAsync(Bench bench)
    {
        int each = bench.Sized(Topic.PartitionHolds);
        double rate = TopicSpeed.Partitions * each / await TopicSpeed.StageSecondsAsync(bench, TopicSpeed.Partitions, each) / 2;
        Record[][] blocks = [.. new Readings(Topic.PartitionHolds).Records().Chunk(Block)];
        using var topic = new Topic(partitions: 4);
        var values = new SettingValues([])
            .With(KafkaSettings.Brokers, topic.Brokers)
            .With(KafkaSettings.Input, topic.Names.Input);
        var stage = KafkaStage.Read(values, NullLogger.Instance);
        using var kafka = KafkaCluster.Connect(KafkaSettings.ReadConnection(values), NullLogger.Instance);
        using var stopping = new CancellationTokenSource();
        var clock = Stopwatch.StartNew();
        var latencies = new List<double>();
        stage.Status.Committed += (_, latency) =>
            latencies.AddRange(clock.Elapsed.TotalSeconds > WarmUpSeconds ? [latency.TotalMilliseconds] : []);
        var running = Task.Run(() => stage.RunAsync(kafka, stopping.Token));
        for (int block = 0; clock.Elapsed.TotalSeconds < WarmUpSeconds + bench.Sized(TimedSeconds); block++)
        {
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, 1 + (block * Block / rate) - clock.Elapsed.TotalSeconds)));
            topic.Send(block % topic.Partitions, blocks[block / topic.Partitions % blocks.Length]);
        }

        await stopping.CancelAsync();
        await running;
        Console.WriteLine($"  close to commit at {rate:N0} records/s, {latencies.Count:N0} windows: "
            + $"median {latencies.Median():F1} ms, 99th percentile {latencies.Percentile(99):F1} ms");
    }
}
