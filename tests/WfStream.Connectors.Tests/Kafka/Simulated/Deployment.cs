using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using Akka.Actor;
using Akka.Dispatch;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Judging;
using WfStream.Actors.Publishing;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Formats.Json;
using WfStream.Connectors.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Releasing;
using WfStream.Connectors.Rules;
using WfStream.Connectors.Rules.Model;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>A stage on a simulated cluster without faults, for tests that tell a story: each run goes to the end of the input.</summary>
internal sealed class Deployment : ILogger
{
    /// <summary>A value that is rejected, whatever has been learned.</summary>
    public const string Broken = "{broken";

    /// <summary>Where records are blanked, a rule allows no more than this in their field <c>a</c>.</summary>
    public const int Ceiling = 80;

    private readonly ActorSystem system;
    private readonly Random random = new(1);
    private readonly ConcurrentQueue<string> lines = new();

    public Deployment(ActorSystem system, params (string Name, string Value)[] inputProperties)
    {
        this.system = system;
        Create(Topics.Input, inputProperties);
    }

    public static TopicNames Topics => SimulatedCluster.Topics;

    public SimulatedCluster Cluster { get; } = new(new FaultPlan(), new Random(1));

    public SimulatedLog Log => Cluster.Log;

    public KafkaOptions Options { get; set; } =
        new(Topics, KafkaOptions.UsualGroup(Topics.Input)) { UntilEnd = true, Tick = TimeSpan.FromMilliseconds(1) };

    public string Said => string.Join('\n', lines);

    public List<EventEnvelope> Envelopes => [.. Log.Read(Topics.Events).Select(next => EventJson.Read(next.Message.Value)!)];

    public bool Blanks { get; init; }

    public static DecoderFactory Decoders(bool blanks)
    {
        var decoders = new RecordDecoders(new JsonFormat(new()), new DecoderOptions());
        var rules = new Rulebook([new FieldRule("a", "the test") { Max = new(Ceiling, $"{Ceiling}") }], []);
        return blanks ? new StreamRules(decoders, rules, FaultPolicy.Blank).Create : decoders.Create;
    }

    public static string Days(int days) => $"{days * 86_400_000L}";

    public List<T> Events<T>() => [.. Envelopes.Select(envelope => envelope.Data).OfType<T>()];

    public List<string> Told(string cause) => [.. Events<Degraded>().Where(news => news.Cause == cause).Select(news => news.Message)];

    public void Create(string topic, params (string Name, string Value)[] properties)
    {
        Log.Grow(topic, 1);
        Array.ForEach(properties, property => Log.Properties[topic][property.Name] = property.Value);
    }

    public void Send(string? key, string? value, double daysOld = 0, string? transaction = null) => Log.Append(
        new Outgoing(
            new TopicPartition(Topics.Input, 0),
            key is null ? null : Encoding.UTF8.GetBytes(key),
            value is null ? null : Encoding.UTF8.GetBytes(value),
            Timestamp: DateTimeOffset.UtcNow.AddDays(-daysOld).ToUnixTimeMilliseconds()),
        transaction);

    public string Reading(double level = 20) => string.Create(CultureInfo.InvariantCulture, $$"""{"a":{{level + Noise():F3}},"b":{{5 + Noise():F3}}}""");

    public void SendReadings(int count, double level = 20, double daysOld = 0)
    {
        for (int i = 0; i < count; i++)
        {
            Send($"sensor-{random.Next():x}", Reading(level), daysOld);
        }
    }

    /// <summary>A topic's messages as <c>key=value</c>.</summary>
    public List<string> Read(string topic) => [.. Log.Read(topic).Select(next => $"{Text(next.Message.Key)}={Text(next.Message.Value)}")];

    public Task RunAsync()
    {
        var pipeline = new PipelineOptions
        {
            Windows = new() { Count = 200, Age = null },
            Solving = new() { Workers = 1, Dispatcher = Dispatchers.DefaultDispatcherId },
        };
        var decoders = Decoders(Blanks);
        return TickingAsync(new KafkaConnector(new SimulatedProcess(Cluster), Options, new KafkaStatus(), this)
            .RunAsync((source, sink) => Pipeline.RunAsync(system, pipeline, source, decoders, sink), CancellationToken.None));
    }

    /// <summary>Releases the records that did not decode, or those of a selection.</summary>
    public async Task<ReleaseCount> ReleaseAsync(
        Selection? selection = null, bool isDryRun = false, bool includesBlanked = false, bool allowsRepeats = false)
    {
        var patience = new Patience(this, Options.Pause, CancellationToken.None);
        var release = new Release(
            new SimulatedProcess(Cluster), Options, selection ?? new() { Reason = "undecodable" }, patience, default)
        {
            IncludesBlanked = includesBlanked,
            AllowsRepeats = allowsRepeats,
        };
        var running = Crew.OnThread(() => release.Run(isDryRun));
        await TickingAsync(running);
        return await running;
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        lines.Enqueue(formatter(state, exception));

    private static string Text(byte[]? bytes) => bytes is null ? "null" : Encoding.UTF8.GetString(bytes);

    private double Noise() => random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5;

    private async Task TickingAsync(Task work)
    {
        var bounded = work.WaitAsync(TimeSpan.FromMinutes(3));
        while (!bounded.IsCompleted)
        {
            Cluster.Tick();
            await Task.Delay(1);
        }

        Log.WriteMarkers();
        await bounded;
    }
}
