using WfStream.Actors.Events;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Host.Web;

namespace WfStream.Host.Monitoring;

/// <summary>The metrics and the probes of a stage on Kafka.</summary>
internal sealed class StageMonitor : IDisposable
{
    public const string ReadyHelp = "1 while the readiness check passes.";

    public static readonly Setting<TimeSpan> StallAfter = Setting.Duration(
        "stall-after", "The liveness check fails when records have waited this long, beyond --max-wait, with no commit.", "5m");

    private readonly MetricSet metrics;
    private readonly StageHealth health;
    private readonly Func<string?> failure;

    public StageMonitor(KafkaStage stage, TimeSpan stallAfter)
        : this(stage, stallAfter, new MetricSet([new("topic", stage.Options.Topics.Input)]), failure: () => null)
    {
    }

    /// <param name="stage">The stage.</param>
    /// <param name="stallAfter">How long its work may stand still.</param>
    /// <param name="metrics">Where its series go.</param>
    /// <param name="failure">Why it waits to be started again, if it does. That is no stall.</param>
    public StageMonitor(KafkaStage stage, TimeSpan stallAfter, MetricSet metrics, Func<string?> failure)
    {
        var (status, options) = (stage.Status, stage.Pipeline);
        (this.metrics, this.failure) = (metrics, failure);
        health = new StageHealth(status, stallAfter, options.Windows.Age ?? TimeSpan.Zero);
        var windows = new WindowMetrics(metrics);
        status.Committed += windows.Add;

        metrics.Flag("wfstream.stalled", "1 while the liveness check fails.", () => !Check().IsLive);
        metrics.Flag("wfstream.ready", ReadyHelp, () => Check().IsReady);
        metrics.Flag("wfstream.shadow", "1 if rejected records are passed on as clean.", () => options.Shadow);
        metrics.Flag("wfstream.brokers.reachable", "1 while the brokers can be reached.", () => status.IsBrokerReachable);
        metrics.Total(
            "wfstream.rollbacks",
            "Times that publishing failed, and the stage went back to its last commit.",
            () => status.Rollbacks);
        metrics.Gauge("wfstream.partitions", "Partitions that this instance owns.", () => status.Partitions.Count);
        metrics.Gauge(
            "wfstream.partitions.paused",
            "Partitions held back because the pipeline is behind.",
            () => status.Partitions.Count(each => each.IsPaused));
        metrics.Gauge(
            "wfstream.partitions.warming_up",
            "Partitions whose last window had too little baseline.",
            () => Latest().Count(each => each.Window is { WarmingUp: true }));
        metrics.PartitionGauge(
            "wfstream.lag_records",
            "Offsets between the last commit and the partition's end.",
            () => status.Partitions.Select(each => (each.Number, (double?)each.Lag)));
        metrics.PartitionGauge(
            "wfstream.distance_ratio",
            "The last window's distance from the baseline, over that of a usual clean window.",
            () => Latest().Select(each =>
                (each.Partition, each.Window is { DistanceUsual: > 0 } last ? last.DistanceBefore / last.DistanceUsual : null)));
        if (stage.Borrowing is not null)
        {
            metrics.WithCluster(stage.Borrowing.Status);
        }

        IEnumerable<(int Partition, WindowCleaned? Window)> Latest() =>
            status.Partitions.Select(each => (each.Number, windows.LatestOf(each.Number)));
    }

    public WebRoutes[] Routes => [metrics.Routes, HealthRoutes.Of(Check)];

    public void Dispose() => metrics.Dispose();

    public Health Check() => failure() is { } why ? new Health(NotReady: why) : health.Check(DateTimeOffset.UtcNow);
}
