using Akka.Actor;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Solving;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Cluster.Lending;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Commands;
using WfStream.Host.Monitoring;
using WfStream.Host.Settings;
using WfStream.Host.Web;

namespace WfStream.Host.Worker;

/// <summary>Lends this machine's cores. It holds no state, so it may be stopped at any time.</summary>
internal sealed class WorkerCommand : ICommand
{
    public string Name => "worker";

    public string Summary => "Lend this machine's cores to stages that clean large windows.";

    public IReadOnlyList<Setting> Settings => [.. ClusterSettings.Node, PipelineSettings.Workers, WebSettings.Http, .. LogSettings.All];

    /// <summary>Runs until it is asked to stop.</summary>
    public static Task LendAsync(
        ClusterOptions options, SolvingOptions solving, ClusterStatus status, ILogger log, CancellationToken stopping)
    {
        var lender = Props.Create<Lender>(solving, status, log);
        var node = new ClusterNode(
            options, NodeConfig.WorkerRole, status, log, system => system.ActorOf(lender, NodeConfig.LenderName))
        {
            Config = solving.DispatcherConfig,
        };
        return node.RunAsync(stopping);
    }

    public async Task RunAsync(Invocation invocation)
    {
        var (values, terminal) = (invocation.Settings, invocation.Terminal);
        var (options, log, status) = (ClusterSettings.ForWorker(values), LogSettings.Open(values, terminal), new ClusterStatus());
        using var metrics = new MetricSet().WithCluster(status);
        var health = HealthRoutes.Of(() => new Health(NotReady: status.IsMember ? null : "it has not joined a cluster"));
        await using var server = await WebServer.StartAsync(values, metrics.Routes, health);
        if (server is not null)
        {
            log.Say(LogLevel.Information, $"Metrics and health checks: {server.Address}");
        }

        var solving = new SolvingOptions { Workers = values.Given(PipelineSettings.Workers) ?? Environment.ProcessorCount };
        await LendAsync(options, solving, status, log, terminal.Stopping);
    }
}
