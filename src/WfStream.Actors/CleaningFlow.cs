using System.Threading.Channels;
using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using WfStream.Actors.Decoding;
using WfStream.Actors.Judging;
using WfStream.Actors.Sinks;
using WfStream.Actors.Solving;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors;

/// <summary>An element of a stream, with its verdict.</summary>
/// <param name="Element">The element, unchanged.</param>
/// <param name="Verdict">Whether it is rejected, and why.</param>
public readonly record struct Judged<T>(T Element, Verdict Verdict);

/// <summary>The cleaning stage, as a flow for your own Akka.Streams graph.</summary>
public static class CleaningFlow
{
    /// <summary>
    /// Emits every element once, in order, with its verdict. Each run of the flow has its own workers, and learns
    /// its own baseline, which it holds in memory alone.
    /// </summary>
    /// <param name="system">Hosts the coordinator and the workers.</param>
    /// <param name="fields">The names of the numbers that an element is judged on.</param>
    /// <param name="valuesOf">An element's numbers, in that order. NaN is a missing value.</param>
    /// <param name="options">Windows and judging. The defaults need no tuning.</param>
    /// <param name="groupOf">If given, each group, such as each device, is judged against its own baseline.</param>
    public static Flow<T, Judged<T>, NotUsed> Create<T>(
        ActorSystem system,
        IReadOnlyList<string> fields,
        Func<T, double[]> valuesOf,
        CleaningOptions? options = null,
        Func<T, string>? groupOf = null)
    {
        ArgumentNullException.ThrowIfNull(system);
        ArgumentNullException.ThrowIfNull(fields);
        ArgumentNullException.ThrowIfNull(valuesOf);
        ArgumentOutOfRangeException.ThrowIfZero(fields.Count);
        var pipeline = (options ?? new CleaningOptions()).ToPipeline();
        var decoder = new ElementDecoder<T>(new FieldChoice([.. fields], []), valuesOf, groupOf);
        return Flow.Setup<T, Judged<T>, NotUsed>((_, _) => Start(system, pipeline, decoder)).MapMaterializedValue(_ => NotUsed.Instance);
    }

    private static Flow<T, Judged<T>, NotUsed> Start<T>(ActorSystem system, PipelineOptions options, ElementDecoder<T> decoder)
    {
        system.Settings.InjectTopLevelFallback(options.Solving.DispatcherConfig);
        var pool = system.ActorOf(WorkerPool.PropsFor(options.Solving));

        // The elements come from the graph, so the lease's own channel stays unread.
        var lease = new PartitionLease { Partition = new PartitionId("flow", 0), Batches = Channel.CreateBounded<RecordBatch>(1) };
        return Flow.Create<T>()
            .ZipWithIndex()
            .Select(each => new RecordBatch(new[] { new InputRecord(each.Item2, null, default, Origin: each.Item1) }))
            .Via(new Pipeline(system, pool, options, (_, _) => decoder).Clean(lease, () => []))
            .SelectMany(Elements<T>)
            .Via(Pipeline.StopAtEnd<Judged<T>>(system, pool));
    }

    private static IEnumerable<Judged<T>> Elements<T>(CleanedWindow window) =>
        window.Window.Records.ToArray().Zip(window.Verdicts.ToArray(), (record, verdict) => new Judged<T>((T)record.Origin!, verdict));
}
