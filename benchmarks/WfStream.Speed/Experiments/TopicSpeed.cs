using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Times <c>wfstream run</c> on the embedded broker, which shares the same cores.</summary>
internal static class TopicSpeed
{
    private const int Partitions = 24;
    private const int Records = Partitions * Topic.PartitionHolds;

    private static readonly byte[][] Values = [.. new Readings(Topic.PartitionHolds).Json()];

    /// <summary>The median time that the whole process takes over a backlog. It must publish every record.</summary>
    public static Task<double> StageSecondsAsync(int partitions, int each) => Child.MedianAsync(runs: 3, async () =>
    {
        using var topic = new Topic(partitions);
        topic.Fill(Values.Take(each));
        using var stage = topic.Stage("--until-end");
        double seconds = await stage.SecondsAsync();
        long published = await topic.PublishedAsync();
        return published >= partitions * each ? seconds : throw new InvalidOperationException($"{published} of {partitions * each} records came out.");
    });

    /// <summary>The two take turns at one backlog after another. The first includes starting up, compiling and learning the baselines.</summary>
    public static async Task BesideBareLoopAsync()
    {
        const int WarmRounds = 5;
        foreach (string delivery in new[] { "exactly-once", "at-least-once" })
        {
            using Contender ours = new(Partitions, topic => topic.Stage("--delivery", delivery, "-X", $"session.timeout.ms={Contender.SessionMs}")),
                bare = new(Partitions, topic => new Child("dotnet", Child.Beside("WfStream.Speed.dll"), BareLoop.Verb, topic.Brokers, topic.Name, delivery));
            List<(double Ours, double Bare)> rates = [];
            for (int round = 0; round <= WarmRounds; round++)
            {
                byte[][] values = [.. new Readings(Topic.PartitionHolds, Seed: round).Json()];
                rates.Add((await ours.RateAsync(values), await bare.RateAsync(values)));
            }

            Report($"{delivery}, from a cold start", rates[..1]);
            Report($"{delivery}, running", rates[1..]);
        }

        static void Report(string name, List<(double Ours, double Bare)> rates)
        {
            var ratios = rates.ConvertAll(rate => rate.Ours / rate.Bare);
            Console.WriteLine($"  {name}: wfstream run {rates.Select(rate => rate.Ours).Median():N0} records/s, bare loop {rates.Select(rate => rate.Bare).Median():N0} records/s: "
                + $"{ratios.Median():F2} of it{(ratios.Count > 1 ? $" ({ratios.Min():F2} to {ratios.Max():F2})" : "")}");
        }
    }

    /// <summary>The stage runs in this process here, since only it knows when each window closed.</summary>
    public static async Task LatencyAsync()
    {
        const int Block = 1000, WarmUpSeconds = 5, Seconds = 25;
        double rate = Records / await StageSecondsAsync(Partitions, Topic.PartitionHolds) / 2;
        using var topic = new Topic(partitions: 4);
        var values = new SettingValues([]).With(KafkaSettings.Brokers, topic.Brokers).With(KafkaSettings.Input, topic.Name);
        var stage = KafkaStage.Read(values, NullLogger.Instance);
        using var kafka = KafkaCluster.Connect(KafkaSettings.ReadConnection(values), NullLogger.Instance);
        using var stopping = new CancellationTokenSource();
        var clock = Stopwatch.StartNew();
        var latencies = new List<double>();
        stage.Status.Committed += (_, latency) => latencies.AddRange(clock.Elapsed.TotalSeconds > WarmUpSeconds ? [latency.TotalMilliseconds] : []);
        var running = Task.Run(() => stage.RunAsync(kafka, stopping.Token));
        await Task.Delay(TimeSpan.FromSeconds(1));
        for (int block = 0; clock.Elapsed.TotalSeconds < Seconds; block++)
        {
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, 1 + (block * Block / rate) - clock.Elapsed.TotalSeconds)));
            topic.Send(block % topic.Partitions, Values.Skip(block / topic.Partitions * Block % Values.Length).Take(Block));
        }

        await stopping.CancelAsync();
        await running;
        Console.WriteLine($"  close to commit at {rate:N0} records/s, {latencies.Count:N0} windows: median {latencies.Median():F1} ms, 99th percentile {latencies.Percentile(99):F1} ms");
    }
}
