using System.Diagnostics;
using System.Globalization;
using System.Text;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Host.Demo;

/// <summary>Feeds a fleet to a running stage, and follows its output topics as any consumer would.</summary>
internal sealed class Trial(KafkaCluster kafka, TopicNames topics, Task stage)
{
    /// <summary>Carries a record's number through the stage, also when its value is unreadable.</summary>
    private const string NumberHeader = "demo.record";

    /// <summary>The embedded broker silently drops all but the last 5 MiB of a partition, so the fleet stays this close.</summary>
    private const int MostInFlight = 8000;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    /// <summary>After this long without any output, what is still missing counts as lost.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(1);

    private readonly Scoreboard scoreboard = new();

    /// <summary>Ends when every record sent has come out, or the stage has stopped. Cancelling only stops the fleet.</summary>
    public async Task<Scoreboard> RunAsync(Fleet fleet, int records, int rate, CancellationToken stopping)
    {
        using var done = new CancellationTokenSource();
        var watching = Task.WhenAll(Watch(topics.Clean, done.Token), Watch(topics.Rejected, done.Token));
        try
        {
            await FeedAsync(fleet, records, rate, stopping);
            await InFlightFallsToAsync(0);
        }
        finally
        {
            await done.CancelAsync();
            await watching;
        }

        return scoreboard;
    }

    private async Task FeedAsync(Fleet fleet, int records, int rate, CancellationToken stopping)
    {
        using var producer = new ProducerBuilder<string, byte[]>(kafka.Configs.Plain()).SetLogHandler((_, _) => { }).Build();
        var clock = Stopwatch.StartNew();
        for (int sent = 0; sent < records && !stopping.IsCancellationRequested && await InFlightFallsToAsync(MostInFlight); sent++)
        {
            while (rate > 0 && sent > rate * clock.Elapsed.TotalSeconds)
            {
                await Task.Delay(Pause, CancellationToken.None);
            }

            var message = fleet.Next(DateTimeOffset.UtcNow);
            scoreboard.Sent(message);
            var headers = new Headers { { NumberHeader, Encoding.ASCII.GetBytes($"{message.Number}") } };
            producer.Produce(topics.Input, new Message<string, byte[]> { Key = message.Key, Value = message.Value, Headers = headers });
        }

        producer.Flush(LongestSilence);
    }

    /// <summary>False if the stage stopped or went silent first.</summary>
    private async Task<bool> InFlightFallsToAsync(int most)
    {
        long start = Stopwatch.GetTimestamp();
        while (scoreboard.InFlight > most && !stage.IsCompleted && Stopwatch.GetElapsedTime(start) < LongestSilence)
        {
            await Task.Delay(Pause);
        }

        return scoreboard.InFlight <= most && !stage.IsCompleted;
    }

    /// <summary>What a visitor sends or releases in the meantime is not the fleet's, and is not counted.</summary>
    private Task Watch(string topic, CancellationToken done) => Task.Factory.StartNew(
        () =>
        {
            foreach (var next in kafka.Follow(topic, recent: null, done))
            {
                if (next?.Message.Headers is { } headers
                    && !headers.TryGetLastBytes(StageHeaders.Released, out _)
                    && headers.TryGetLastBytes(NumberHeader, out byte[] text)
                    && long.TryParse(text, CultureInfo.InvariantCulture, out long number))
                {
                    scoreboard.Arrived(number, rejected: topic == topics.Rejected);
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}
