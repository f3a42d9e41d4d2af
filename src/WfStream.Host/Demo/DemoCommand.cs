using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Embedded;
using WfStream.Connectors.Kafka.Options;
using WfStream.Host.Commands;
using WfStream.Host.Run;
using WfStream.Host.Settings;

namespace WfStream.Host.Demo;

/// <summary>Runs the real stage on an embedded broker, feeds it a faulty fleet, and scores it from its output topics.</summary>
internal sealed class DemoCommand : ICommand
{
    private const int Cycle = 90_000;

    private static readonly TopicNames Topics = new("pumps");

    private static readonly Setting<int> Records = Setting.Integer("records", "How many records the fleet sends.", Cycle, min: 1);

    private static readonly Setting<int> Rate = Setting.Integer(
        "rate", "Records a second, or 0 for as fast as the stage takes them.", 2000);

    private static readonly Setting<bool> KeepOpen = Setting.Switch(
        "keep-open",
        "Keep the broker, the stage and the dashboard up afterwards, until Ctrl+C. It is the default on a terminal without --records.");

    private static readonly Setting<bool> NoBrowser = Setting.Switch(
        "no-browser", "Do not open the dashboard in a browser, as is done on a terminal.");

    public string Name => "demo";

    public string Summary => "Watch WfStream clean a simulated sensor fleet, on an embedded broker.";

    public IReadOnlyList<Setting> Settings =>
    [
        Records, Rate, KeepOpen, NoBrowser, .. WebSettings.All, .. LogSettings.All, DeliverySettings.Delivery, FieldSettings.GroupBy,
        .. PipelineSettings.All.Except([PipelineSettings.Shadow]),
    ];

    public async Task RunAsync(Invocation invocation)
    {
        var (values, terminal) = (invocation.Settings, invocation.Terminal);
        using var broker = new EmbeddedBroker();
        foreach (string topic in Topics.All)
        {
            broker.CreateTopic(topic, partitions: 1);
        }

        await terminal.Error.WriteLineAsync($"""
            Forty pumps send {values.Get(Records):N0} readings to the topic {Topics.Input}, and go wrong in {Fault.All.Count} ways.
            The stage has no labels and no rules.
            Embedded broker: {broker.Address} (for demos and tests only). Join it with, for example:
              kcat -C -b {broker.Address} -t {Topics.Rejected} -f '%s\n%h\n\n'

            """);

        Uri? dashboard = null;
        using var draining = new CancellationTokenSource();
        var run = new RunCommand { Serving = values.Get(WebSettings.NoDashboard) ? null : Open };
        var stage = Task.Run(() => run.RunAsync(new Invocation(
            [],
            values.With(KafkaSettings.Brokers, broker.Address).With(KafkaSettings.Input, Topics.Input),
            terminal with { Stopping = draining.Token })));
        try
        {
            await ShowAsync(broker.Address, invocation, stage, () => dashboard);
        }
        finally
        {
            await draining.CancelAsync();
            await stage;
        }

        void Open(Uri address)
        {
            dashboard = address;
            if (terminal.IsInteractive && !values.Get(NoBrowser))
            {
                DesktopBrowser.TryOpen(address, terminal.Environment);
            }
        }
    }

    private static async Task ShowAsync(string broker, Invocation invocation, Task stage, Func<Uri?> dashboard)
    {
        var (values, terminal) = (invocation.Settings, invocation.Terminal);
        var fleet = new Fleet(Math.Min(values.Get(Records), Cycle), values.Get(PipelineSettings.Seed).GetHashCode());
        var connection = new KafkaConnection(broker, new Dictionary<string, string>()) { Group = "demo" };
        using var kafka = KafkaCluster.Connect(connection, NullLogger.Instance);
        var scoreboard = await new Trial(kafka, Topics, stage).RunAsync(fleet, values.Get(Records), values.Get(Rate), terminal.Stopping);
        if (stage.IsCompleted)
        {
            return;
        }

        await using (var output = new StreamWriter(terminal.Output, leaveOpen: true))
        {
            await output.WriteLineAsync($"\nMeasured from {Topics.Clean} and {Topics.Rejected}:\n\n{scoreboard}\n");
        }

        if (!terminal.Stopping.IsCancellationRequested && (values.Given(KeepOpen) ?? (terminal.IsInteractive && !values.IsSet(Records))))
        {
            await terminal.Error.WriteLineAsync(
                $"The broker stays up at {broker}{(dashboard() is { } page ? $", and the dashboard at {page}" : "")} "
                + "until you press Ctrl+C.");
            await Task.WhenAny(stage, Task.Delay(Timeout.Infinite, terminal.Stopping));
        }
    }
}
