using Microsoft.Extensions.Logging;
using WfStream.Actors.Decoding;
using WfStream.Actors.Judging;
using WfStream.Connectors.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Rules;
using WfStream.Host.Cluster;
using WfStream.Host.Rules;
using WfStream.Host.Settings;

namespace WfStream.Host.Stages;

/// <summary>The pipeline between Kafka's topics, as <c>run</c> and the demo start it.</summary>
internal sealed record KafkaStage(KafkaOptions Options, PipelineOptions Pipeline, DecoderFactory Decoders, ILogger Log)
{
    public static IReadOnlyList<Setting> Settings =>
        [.. KafkaSettings.All, .. DeliverySettings.All, .. FormatSettings.All, .. RuleSettings.All, .. PipelineSettings.All];

    public KafkaStatus Status { get; } = new();

    /// <inheritdoc cref="StageSetup.Borrowing"/>
    public Borrowing? Borrowing { get; init; }

    /// <inheritdoc cref="StageSetup.Engine"/>
    public Engine? Engine { get; init; }

    public static void WarnIfEmbedded(KafkaCluster kafka, ILogger log)
    {
        if (kafka.IsEmbedded)
        {
            log.Say(
                LogLevel.Information,
                "This is the embedded test broker. It keeps 5 MiB of each partition, "
                + "and its transactions hide nothing: a crash may repeat records.");
        }
    }

    /// <summary>It checks the settings, and does not connect.</summary>
    public static KafkaStage Read(SettingValues values, ILogger log)
    {
        var (options, pipeline) = (DeliverySettings.Read(values), PipelineSettings.ForTopic(values));
        var decoders = FormatSettings.ForTopic(values, warning => log.Say(LogLevel.Warning, warning));
        var rulebook = RulebookReader.Read(values, options.Topics.Input);
        foreach (string clause in rulebook.Unenforced)
        {
            log.Say(LogLevel.Warning, $"Not enforced: {clause}");
        }

        return new(options, pipeline, new StreamRules(decoders, rulebook, values.Get(RuleSettings.OnFault)).Create, log);
    }

    /// <param name="kafka">The cluster.</param>
    /// <param name="stopping">Asks for a drain: all that has been read is published and committed.</param>
    public Task RunAsync(KafkaCluster kafka, CancellationToken stopping)
    {
        var options = Options with { BrokerDropsTransactionOffsets = kafka.IsEmbedded, TransactionTimeout = kafka.Configs.TransactionTimeout };
        var connector = new KafkaConnector(kafka, options, Status, Log);
        return connector.RunAsync(
            (source, sink) => Stage.RunAsync(new StageSetup
            {
                Options = Pipeline,
                Source = source,
                Decoders = Decoders,
                Sink = sink,
                Log = Log,
                Borrowing = Borrowing,
                Engine = Engine,
            }),
            stopping,
            new ClusterWatch(kafka, connector.Instance).Run);
    }
}
