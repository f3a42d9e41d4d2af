using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using WfStream.Host.Web;
using Readings = System.Func<System.Collections.Generic.IEnumerable<System.Diagnostics.Metrics.Measurement<double>>>;

namespace WfStream.Host.Monitoring;

/// <summary>A process's one meter, and its exporter. Each instrument exists once, however many topics report to it.</summary>
/// <param name="servesManyTopics">Whether to make room for the series of about a thousand topics.</param>
internal sealed class MetricRegistry(bool servesManyTopics) : IDisposable
{
    private const string RuntimeMeter = "System.Runtime";

    /// <summary>The exporter sets memory aside for all the series that an instrument may have, 2,000 unless it is told.</summary>
    private const int MostSeries = 30_000;

    private static readonly string[] OfRuntime = ["dotnet.process.memory.working_set", "dotnet.process.cpu.time", "dotnet.gc.pause.time"];

    private static readonly string[] ManyForEachTopic =
    [
        "wfstream.records", "wfstream.reasons", "wfstream.check.rejections", "wfstream.degraded", "wfstream.lag_records",
        "wfstream.distance_ratio",
    ];

    private readonly Lock gate = new();
    private readonly Dictionary<string, ConcurrentDictionary<object, Readings>> observed = [];
    private Action? waiting;
    private bool isServed;

    public Meter Meter { get; } = new("WfStream");

    public WebRoutes RoutesAt(string path) => new(
        routes =>
        {
            routes.MapPrometheusScrapingEndpoint(path);

            // Only now does anything listen.
            routes.ServiceProvider.GetRequiredService<MeterProvider>();
            lock (gate)
            {
                isServed = true;
                waiting?.Invoke();
            }
        },
        services => services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(Meter.Name, RuntimeMeter)
            .AddView(ViewOf)
            .AddPrometheusExporter(exporter =>
                (exporter.ScrapeResponseCacheDurationMilliseconds, exporter.ScopeInfoEnabled, exporter.TargetInfoEnabled) =
                    (0, false, false))));

    /// <summary>For setting a counter to 0. One that first appears at 1 shows no increase, and its alert would miss it.</summary>
    public void OnceServed(Action act)
    {
        lock (gate)
        {
            if (isServed)
            {
                act();
            }
            else
            {
                waiting += act;
            }
        }
    }

    /// <summary>Adds readings to an instrument that is read at each scrape.</summary>
    /// <param name="owner">Whose they are, for <see cref="Forget"/>.</param>
    /// <param name="name">The instrument's name.</param>
    /// <param name="read">The owner's readings.</param>
    /// <param name="create">Creates the instrument from all owners' readings, if it is new.</param>
    public void Observe(object owner, string name, Readings read, Action<Readings> create)
    {
        ConcurrentDictionary<object, Readings> fresh = new() { [owner] = read };
        lock (gate)
        {
            if (!observed.TryAdd(name, fresh))
            {
                observed[name][owner] = read;
                return;
            }
        }

        create(() => fresh.Values.SelectMany(each => each()));
    }

    public void Forget(object owner)
    {
        lock (gate)
        {
            observed.Values.ToList().ForEach(readers => readers.TryRemove(owner, out _));
        }
    }

    public void Dispose() => Meter.Dispose();

    private MetricStreamConfiguration? ViewOf(Instrument instrument)
    {
        if (instrument.Meter != Meter)
        {
            return OfRuntime.Contains(instrument.Name) ? null : MetricStreamConfiguration.Drop;
        }

        return servesManyTopics && ManyForEachTopic.Contains(instrument.Name) ? new() { CardinalityLimit = MostSeries } : null;
    }
}
