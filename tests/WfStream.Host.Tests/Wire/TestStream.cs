using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors.Publishing;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Embedded;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Host.Tests.Commands;

namespace WfStream.Host.Tests.Wire;

/// <summary>A fresh input topic: on the brokers that <c>WFSTREAM_TEST_BROKERS</c> names, or else on an embedded broker of its own.</summary>
internal sealed class TestStream : IDisposable
{
    public const int Partitions = 4;

    private static readonly string? NamedBrokers = Environment.GetEnvironmentVariable("WFSTREAM_TEST_BROKERS") is { Length: > 0 } named ? named : null;

    private readonly EmbeddedBroker? embedded;
    private readonly IProducer<byte[]?, byte[]?> producer;
    private readonly Random random = new(1);
    private int sent;

    /// <param name="needsFaults">Whether the test makes the broker fail, which only the embedded one can be told to do.</param>
    public TestStream(bool needsFaults = false)
    {
        embedded = needsFaults || NamedBrokers is null ? new EmbeddedBroker() : null;
        Brokers = embedded?.Address ?? NamedBrokers!;
        Kafka = KafkaCluster.Connect(new KafkaConnection(Brokers) { ConnectTimeout = ToolProcess.Eventually }, NullLogger.Instance);
        var config = new ProducerConfig { BootstrapServers = Brokers, EnableIdempotence = true, CompressionType = CompressionType.Zstd, MessageMaxBytes = 4 << 20, QueueBufferingMaxMessages = 0 };
        producer = new ProducerBuilder<byte[]?, byte[]?>(config).SetLogHandler((_, _) => { }).Build();
        if (Kafka.IsEmbedded)
        {
            Kafka.AutoCreate(Topics.Input);
            return;
        }

        using var admin = new DependentAdminClientBuilder(producer.Handle).Build();
        admin.CreateTopicsAsync([new TopicSpecification { Name = Topics.Input, NumPartitions = Partitions, ReplicationFactor = -1 }]).GetAwaiter().GetResult();
    }

    /// <summary>How many keys the readings take turns at.</summary>
    public int Keys { get; init; } = 16;

    public string Brokers { get; }

    public TopicNames Topics { get; } = new($"wfstream-test-{Guid.NewGuid():N}"[..24]);

    public KafkaCluster Kafka { get; }

    public Patience Patience { get; } = new(NullLogger.Instance, TimeSpan.FromMilliseconds(100), new CancellationTokenSource(2 * RunningTool.Eventually).Token);

    public EmbeddedBroker Broker => embedded ?? throw new InvalidOperationException("Pass needsFaults to get the embedded broker.");

    /// <summary>The flags that name the stream. A real broker's recovery times are cut to near the least that it allows.</summary>
    public string[] Flags =>
    [
        "--brokers", Brokers, "--input", Topics.Input, "--connect-timeout", "2m",
        .. Kafka.IsEmbedded ? [] : new[] { "-X", "session.timeout.ms=6000", "-X", "transaction.timeout.ms=10000" },
    ];

    /// <summary>Starts <c>wfstream run</c>. A process of its own costs seconds of CPU time, so only tests that need one ask for it.</summary>
    public RunningTool Start(bool asProcess, params string[] more)
    {
        string[] arguments = ["run", .. Flags, .. more.Contains("--http") ? more : ["--http", "off", .. more]];
        return asProcess ? new ToolProcess(arguments) : new ToolTask(arguments);
    }

    /// <summary>Runs a command on the stream in this process.</summary>
    public Task<ToolResult> CommandAsync(params string[] arguments) => Task.Run(() => new Tool().RunAsync([.. arguments, .. Flags])).WaitAsync(ToolProcess.Eventually);

    /// <summary>Runs the stage in this process to the end of the input, and requires that it succeeds. No window closes on age.</summary>
    public async Task<ToolResult> RunToEndAsync(params string[] more)
    {
        var result = await CommandAsync(["run", "--until-end", "--http", "off", "--max-wait", "1h", .. more]);
        Assert.True(result.ExitCode == 0, result.Error);
        return result;
    }

    /// <summary>Sends sensor readings, each with an id of its own. Every <paramref name="faultEvery"/>th has a temperature of -999.</summary>
    public void SendReadings(int count, int faultEvery = int.MaxValue, int partitions = Partitions, double level = 20)
    {
        for (int i = 1; i <= count; i++, sent++)
        {
            double temperature = i % faultEvery == 0 ? -999 : level + Noise();
            string value = string.Create(CultureInfo.InvariantCulture, $$"""{"id":"r{{sent}}","temperature":{{temperature:F3}},"pressure":{{100 + Noise():F3}},"flow":{{5 + Noise():F3}}}""");
            Send(sent % partitions, new() { Key = Encoding.UTF8.GetBytes($"sensor-{sent % Keys}"), Value = Encoding.UTF8.GetBytes(value) });
        }

        Flush();

        double Noise() => random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5;
    }

    public void Send(int partition, Message<byte[]?, byte[]?> message) => producer.Produce(new TopicPartition(Topics.Input, partition), message);

    public void Flush() => Assert.Equal(0, producer.Flush(ToolProcess.Eventually));

    /// <summary>A topic's committed messages, by partition and offset; none if it does not exist yet.</summary>
    public List<Seen> Read(string topic) => Patience.Retry<List<Seen>>($"read {topic}", () => Kafka.CountPartitions(topic) is null
        ? []
        : [.. Kafka.Scan(topic, CancellationToken.None).Select(next => new Seen(next.Partition, next.Offset, next.Message)).OrderBy(seen => seen.Partition)]);

    /// <summary>The clean records, and then the rejected ones.</summary>
    public List<Seen> Output() => [.. Read(Topics.Clean), .. Read(Topics.Rejected)];

    public List<EventEnvelope> Envelopes() => Read(Topics.Events).ConvertAll(seen => EventJson.Read(seen.Message.Value)!);

    public List<T> Events<T>() => [.. Envelopes().Select(envelope => envelope.Data).OfType<T>()];

    /// <summary>Whether every reading that was sent has come out.</summary>
    public bool IsAllOut() => Output().DistinctBy(seen => seen.Text).Count() == sent;

    /// <summary>Every input record came out unchanged, in its own partition and in order.</summary>
    /// <param name="mayRepeat">Whether a record may have come out more than once.</param>
    public void AssertNothingLost(bool mayRepeat)
    {
        var input = Read(Topics.Input).ConvertAll(seen => seen.Identity);
        var output = Output().Select(seen => seen.Identity);
        Assert.Equal(input.Order(), (mayRepeat ? output.Distinct() : output).Order());

        // A record that was rejected and then, read again, kept, is out of place among first appearances.
        var clean = Read(Topics.Clean).Select(seen => seen.Identity).Except(Read(Topics.Rejected).Select(seen => seen.Identity)).ToList();
        Assert.Equal(input.Intersect(clean), clean);
    }

    public void Dispose()
    {
        producer.Dispose();
        Kafka.Dispose();
        embedded?.Dispose();
    }
}

/// <summary>A message that a test has read.</summary>
internal sealed record Seen(int Partition, long Offset, Message<byte[]?, byte[]?> Message)
{
    public string Text => Encoding.UTF8.GetString(Message.Value ?? []);

    /// <summary>All that the stage must leave as it is.</summary>
    public string Identity => string.Join(
        ' ',
        [Partition, Hex(Message.Key), Hex(Message.Value), Message.Timestamp.UnixTimestampMs,
            .. Message.Headers.TakeWhile(header => header.Key != StageHeaders.Window).Select(header => $"{header.Key}={Hex(header.GetValueBytes())}")]);

    public string? Header(string name) => Message.Headers.TryGetLastBytes(name, out byte[] value) ? Encoding.UTF8.GetString(value) : null;

    private static string Hex(byte[]? bytes) => bytes is null ? "null" : Convert.ToHexString(bytes);
}
