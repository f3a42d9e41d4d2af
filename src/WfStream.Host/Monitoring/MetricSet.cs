using System.Diagnostics.Metrics;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Web;

namespace WfStream.Host.Monitoring;

/// <summary>Instruments whose series carry the same labels, and the route that serves them to Prometheus.</summary>
internal sealed class MetricSet : IDisposable
{
    public const string Path = "/metrics";

    private static readonly double[] Seconds = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];

    private readonly MetricRegistry registry;
    private readonly KeyValuePair<string, object?>[] labels;
    private readonly bool ownsRegistry;

    /// <param name="labels">What every one of its series carries.</param>
    public MetricSet(params KeyValuePair<string, object?>[] labels)
        : this(new MetricRegistry(servesManyTopics: false), labels, ownsRegistry: true)
    {
    }

    private MetricSet(MetricRegistry registry, KeyValuePair<string, object?>[] labels, bool ownsRegistry) =>
        (this.registry, this.labels, this.ownsRegistry) = (registry, labels, ownsRegistry);

    public WebRoutes Routes => registry.RoutesAt(Path);

    public static MetricSet ForManyTopics() => new(new MetricRegistry(servesManyTopics: true), [], ownsRegistry: true);

    /// <summary>A set with one more label, served by this one's route. Disposing of it takes its gauges away.</summary>
    public MetricSet For(KeyValuePair<string, object?> label) => new(registry, [.. labels, label], ownsRegistry: false);

    public Action<long> Counter(string name, string help, string? unit = null)
    {
        var counter = registry.Meter.CreateCounter<long>(name, unit, help);
        registry.OnceServed(() => counter.Add(0, labels));
        return count => counter.Add(count, labels);
    }

    /// <summary>Its label has only the given values, and "other": no record can add a series.</summary>
    /// <param name="name">The counter's name.</param>
    /// <param name="help">What it counts.</param>
    /// <param name="label">The label's name.</param>
    /// <param name="values">The label's values, which start at zero.</param>
    /// <param name="isOpen">Whether other values are taken as they are, because they come from the program and not from records.</param>
    public Action<string, long> Counter(string name, string help, string label, IReadOnlyList<string> values, bool isOpen = false)
    {
        var counter = registry.Meter.CreateCounter<long>(name, unit: null, help);
        registry.OnceServed(() => values.ToList().ForEach(value => Add(value, 0)));
        return Add;

        void Add(string value, long count) =>
            counter.Add(count, [.. labels, new(label, isOpen || values.Contains(value) ? value : "other")]);
    }

    public Action<TimeSpan> Durations(string name, string help)
    {
        var advice = new InstrumentAdvice<double> { HistogramBucketBoundaries = Seconds };
        var histogram = registry.Meter.CreateHistogram(name, "s", help, tags: null, advice);
        return duration => histogram.Record(Math.Max(0, duration.TotalSeconds), labels);
    }

    public void Total(string name, string help, Func<long> read, string? unit = null) =>
        registry.Observe(
            this, name, () => [new(read(), labels)], all => registry.Meter.CreateObservableCounter(name, all, unit, help));

    public void Gauge(string name, string help, Func<double> read, string? unit = null) =>
        registry.Observe(
            this, name, () => [new(read(), labels)], all => registry.Meter.CreateObservableGauge(name, all, unit, help));

    public void Flag(string name, string help, Func<bool> read) => Gauge(name, help, () => read() ? 1 : 0);

    /// <summary>A series for each partition that has a value now.</summary>
    public void PartitionGauge(string name, string help, Func<IEnumerable<(int Partition, double? Value)>> read) => registry.Observe(
        this,
        name,
        () => read().Where(each => each.Value is not null)
            .Select(each => new Measurement<double>(each.Value!.Value, [.. labels, new("partition", each.Partition)])),
        all => registry.Meter.CreateObservableGauge(name, all, unit: null, help));

    public MetricSet WithCluster(ClusterStatus cluster)
    {
        Flag("wfstream.cluster.member", "1 while this process is a member of a cluster.", () => cluster.IsMember);
        Gauge(
            "wfstream.cluster.borrowed_workers",
            "Projection workers that this stage has from other machines.",
            () => cluster.BorrowedWorkers);
        Total("wfstream.cluster.sweeps", "Round trips between a stage and a worker machine.", () => cluster.Sweeps);
        Total("wfstream.cluster.sent", "Bytes of requests and answers sent.", () => cluster.BytesSent, "By");
        Total("wfstream.cluster.received", "Bytes of requests and answers received.", () => cluster.BytesReceived, "By");
        return this;
    }

    public void Dispose()
    {
        registry.Forget(this);
        if (ownsRegistry)
        {
            registry.Dispose();
        }
    }
}
