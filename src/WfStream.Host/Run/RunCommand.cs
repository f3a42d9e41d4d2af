using Microsoft.Extensions.Logging;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Commands;
using WfStream.Host.Dashboard;
using WfStream.Host.Monitoring;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Host.Topics;

namespace WfStream.Host.Run;

internal sealed class RunCommand : ICommand
{
    public string Name => "run";

    public string Summary => "Clean a Kafka topic, or many.";

    public IReadOnlyList<Setting> Settings =>
        [.. KafkaStage.Settings, .. KafkaSettings.Pattern, .. ClusterSettings.All, .. WebSettings.All, StageMonitor.StallAfter, .. LogSettings.All];

    /// <summary>Told where the web server is, once it listens.</summary>
    public Action<Uri>? Serving { get; init; }

    public async Task RunAsync(Invocation invocation)
    {
        var (values, terminal) = (invocation.Settings, invocation.Terminal);
        var log = LogSettings.Open(values, terminal);
        if (TopicSelection.Read(values) is { } many)
        {
            await new ManyStages(many, values, log).RunAsync(Serving, terminal.Stopping);
            return;
        }

        var stage = KafkaStage.Read(values, log) with { Borrowing = ClusterSettings.ForStage(values, log) };
        using var monitor = new StageMonitor(stage, values.Get(StageMonitor.StallAfter));
        using var kafka = KafkaCluster.Connect(KafkaSettings.ReadConnection(values), log);
        await using var dashboard = await LiveDashboard.StartAsync(values, kafka, stage.Options.Topics, line => log.Say(LogLevel.Information, line), monitor.Routes);
        if (dashboard.Address is { } address)
        {
            Serving?.Invoke(address);
        }

        KafkaStage.WarnIfEmbedded(kafka, log);
        var tally = new RunTally(stage.Options, stage.Status);
        stage.Status.Committed += (window, _) => tally.Add(window);
        dashboard.Preview(stage.Status, stage.Options.Instance);
        await stage.RunAsync(kafka, terminal.Stopping);
        log.Say(LogLevel.Information, tally.Describe());
    }
}
