using System.Runtime.ExceptionServices;
using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using WfStream.Actors.Decoding;
using WfStream.Actors.Judging;
using WfStream.Actors.Sinks;
using WfStream.Actors.Solving;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;

namespace WfStream.Actors;

/// <summary>
/// The one graph that Kafka, files, the demo and the simulations run. Partitions go through it side by side, each in
/// order. Every stage holds a window or two, so a slow solver or sink holds the source back.
/// </summary>
internal sealed class Pipeline(ActorSystem system, IActorRef pool, PipelineOptions options, DecoderFactory decoders)
{
    private const int MostPartitions = 1 << 16;

    /// <summary>The windows that wait for a busy sink, and then go to it together, are at most this many and this large.</summary>
    private const int MostReadyWindows = 32;
    private const long MostReadyBytes = 16 << 20;

    /// <summary>Runs with a pool of its own.</summary>
    public static async Task RunAsync(ActorSystem system, PipelineOptions options, IRecordSource source, DecoderFactory decoders, IWindowSink sink)
    {
        var pool = system.ActorOf(WorkerPool.PropsFor(options.Solving));
        try
        {
            await new Pipeline(system, pool, options, decoders).RunAsync(source, sink);
        }
        finally
        {
            system.Stop(pool);
        }
    }

    /// <summary>Ends when the source has ended and all is published, or with the first failure. Either way the sink is idle by then.</summary>
    public async Task RunAsync(IRecordSource source, IWindowSink sink)
    {
        var publishing = Task.FromResult(NotUsed.Instance);
        try
        {
            await ChannelSource.FromReader(source.Leases)
                .MergeMany(MostPartitions, lease => ChannelSource.FromReader(lease.Batches)
                    .Via(Clean(lease, () => source.Acceptances))
                    .Via(UntilRevoked(lease)))
                .BatchWeighted(MostReadyBytes, Weight, first => new List<CleanedWindow> { first }, (ready, next) => [.. ready, next])
                .SelectAsync(1, ready => publishing = Task.Run(() => PublishAsync(sink, ready)))
                .RunWith(Sink.Ignore<NotUsed>(), system);
        }
        catch (AggregateException wrapped)
        {
            ExceptionDispatchInfo.Throw(wrapped.Flatten().InnerExceptions[0]);
        }
        finally
        {
            await ((Task)publishing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>One partition: window, decode, judge. It can be run once.</summary>
    public Flow<RecordBatch, CleanedWindow, NotUsed> Clean(PartitionLease lease, Func<IReadOnlyList<Acceptance>> acceptances)
    {
        var judge = new PartitionJudge(lease, WithThreads(options), decoders, system.Scheduler);
        lease.State = [];
        var coordinator = system.ActorOf(Coordinator.PropsFor(pool, options.Solving));
        var cleaning = Flow.FromGraph(new Windowing(lease, options.Windows, system.Scheduler))
            .SelectAsync(1, window => Task.Run(() => judge.DecodeAsync(window)))
            .Select(read => new NextJob(() => judge.Begin(read, acceptances())))
            .SelectAsync(2, job => coordinator.Ask<CleanedWindow>(job, Timeout.InfiniteTimeSpan, lease.Revoked))
            .Via(StopAtEnd<CleanedWindow>(system, coordinator));
        return options.IsFinite ? cleaning.Via(AmendLast(judge.Conclude)) : cleaning;
    }

    /// <summary>Stops an actor when the stream ends, however it ends.</summary>
    public static Flow<T, T, NotUsed> StopAtEnd<T>(ActorSystem system, IActorRef actor) => Flow.Create<T>().WatchTermination((nothing, ended) =>
    {
        ended.ContinueWith(_ => system.Stop(actor), TaskScheduler.Default);
        return nothing;
    });

    /// <summary>A revoked lease ends quietly, whatever the revocation did to the work in hand.</summary>
    private static Flow<CleanedWindow, CleanedWindow, NotUsed> UntilRevoked(PartitionLease lease) => Flow.Create<CleanedWindow>()
        .RecoverWithRetries(_ => lease.Revoked.IsCancellationRequested ? Source.Empty<CleanedWindow>() : null, attempts: 1)
        .Via(lease.Revoked.AsFlow<CleanedWindow>(cancelGracefully: true));

    /// <summary>Holds each window until the next one, or the end, shows whether it was the last.</summary>
    private static Flow<CleanedWindow, CleanedWindow, NotUsed> AmendLast(Func<CleanedWindow, CleanedWindow> amend) => Flow.Create<CleanedWindow>()
        .Select(window => new[] { window })
        .Concat(Source.Single<CleanedWindow[]>([]))
        .Sliding(2)
        .SelectMany(pair => pair.Last() is [] ? pair.First().Select(amend) : pair.First());

    /// <summary>A window may be judged on all cores but one, which reads, decodes and publishes its neighbours.</summary>
    private static PipelineOptions WithThreads(PipelineOptions options)
    {
        var anchored = options.Judging.Anchored with { Threads = Math.Max(1, options.Solving.Workers - 1) };
        return options with { Judging = options.Judging with { Anchored = anchored } };
    }

    private static long Weight(CleanedWindow window) => Math.Max(window.Bytes, MostReadyBytes / MostReadyWindows);

    private static async Task<NotUsed> PublishAsync(IWindowSink sink, List<CleanedWindow> ready)
    {
        await sink.PublishAsync(ready);
        return NotUsed.Instance;
    }
}
