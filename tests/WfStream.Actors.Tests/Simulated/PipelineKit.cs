using Akka.Dispatch;
using WfStream.Actors.Decoding;
using WfStream.Actors.Judging;
using WfStream.Actors.Solving;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;
using WfStream.Solvers;
using Xunit.Abstractions;

namespace WfStream.Actors.Tests.Simulated;

/// <summary>Runs the real pipeline between a source and a sink in memory.</summary>
public abstract class PipelineKit(ITestOutputHelper output) : VirtualTimeKit(output)
{
    private protected static readonly SolvingOptions Sharded = new() { Workers = 2, Dispatcher = Dispatchers.DefaultDispatcherId, SmallestSharded = 0 };

    private protected static PipelineOptions Auto(int window) => new() { Windows = new() { Count = window }, Solving = Sharded };

    private protected static PipelineOptions Trim(int window, double alpha) =>
        Auto(window) with { Judging = new() { Trimming = new FilterOptions { Alpha = alpha } } };

    private protected Task Start(PipelineOptions options, MemorySource source, MemorySink sink, DecoderFactory? decoders = null) =>
        Pipeline.RunAsync(Sys, options, source, decoders ?? Rows.Decoders(options.Judging.Grouping is not null), sink).WaitAsync(Eventually);

    private protected async Task<MemorySink> CleanAsync(
        PipelineOptions options,
        InputRecord[] records,
        IEnumerable<StateEntry>? state = null,
        DecoderFactory? decoders = null,
        Acceptance[]? accepted = null)
    {
        var (source, sink) = (new MemorySource { Acceptances = accepted ?? [] }, new MemorySink());
        var feed = source.Grant(state: state);
        await feed.WriteAsync(records);
        feed.End();
        source.End();
        await Start(options, source, sink, decoders);
        return sink;
    }
}
