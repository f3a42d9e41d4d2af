using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Streamiz.Kafka.Net;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Peers;

/// <summary>
/// A topology on Streamiz, the Kafka Streams of .NET, that copies a topic unread until it is killed. Its Kafka clients
/// are set as the bare loop's are. The rest is at its defaults: one stream thread, and a commit every 100 ms.
/// </summary>
internal static class StreamizCopy
{
    public const string Verb = "streamiz-copy";

    public static void Run(string brokers, string topic, bool exactlyOnce)
    {
        using var log = LoggerFactory.Create(logging => logging
            .SetMinimumLevel(LogLevel.Warning)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace));
        var config = new StreamConfig(properties: null, log)
        {
            ApplicationId = "streamiz",
            BootstrapServers = brokers,
            Guarantee = exactlyOnce ? ProcessingGuarantee.EXACTLY_ONCE : ProcessingGuarantee.AT_LEAST_ONCE,
            AutoOffsetReset = AutoOffsetReset.Earliest,
            SessionTimeoutMs = Contender.SessionMs,
            FetchQueueBackoffMs = 10,
            FetchWaitMaxMs = 20,
            CompressionType = CompressionType.Lz4,
            LingerMs = 50,
        };
        var builder = new StreamBuilder();
        builder.Stream<byte[], byte[]>(topic).To($"{topic}.clean");
        using var stream = new KafkaStream(builder.Build(), config);
        stream.StartAsync().GetAwaiter().GetResult();
        Thread.Sleep(Timeout.Infinite);
    }
}
