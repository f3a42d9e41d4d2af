using Microsoft.Extensions.Logging;
using WfStream.Actors.Decoding;
using WfStream.Actors.Judging;
using WfStream.Actors.Sinks;
using WfStream.Actors.Solving;
using WfStream.Actors.Sources;
using WfStream.Host.Cluster;

namespace WfStream.Host.Stages;

/// <summary>What a stage runs between, and with what.</summary>
internal sealed record StageSetup
{
    public required PipelineOptions Options { get; init; }

    public required IRecordSource Source { get; init; }

    public required DecoderFactory Decoders { get; init; }

    public required IWindowSink Sink { get; init; }

    /// <summary>If set, it hears of every event once it is published.</summary>
    public ILogger? Log { get; init; }

    /// <summary>If set, workers on other machines join the <see cref="WorkerPool"/>.</summary>
    public Borrowing? Borrowing { get; init; }

    /// <summary>If set, the stage runs on it beside others, and with its workers.</summary>
    public Engine? Engine { get; init; }
}

/// <summary>Runs the pipeline in an actor system of its own, unless it is given one.</summary>
internal static class Stage
{
    public const string SystemName = "wfstream";

    public static async Task RunAsync(StageSetup setup)
    {
        await using var own = setup.Engine is null ? new Engine(setup.Options.Solving) : null;
        await (own?.BorrowAsync(setup.Borrowing) ?? Task.CompletedTask);
        await (setup.Engine ?? own!).RunAsync(setup);
    }
}
