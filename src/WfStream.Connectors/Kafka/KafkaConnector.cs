using System.Runtime.ExceptionServices;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Events;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Sink;
using WfStream.Connectors.Kafka.Source;

namespace WfStream.Connectors.Kafka;

/// <summary>One instance's life on Kafka: it prepares the topics, runs a pipeline between its source and its sink, and leaves the group.</summary>
internal sealed class KafkaConnector(IKafkaClients kafka, KafkaOptions options, KafkaStatus status, ILogger log)
{
    public KafkaInstance Instance { get; } = new(kafka, options, status, log);

    /// <summary>Ends when the pipeline does: after a drain, at the end of the input if that was asked for, or with the first failure.</summary>
    /// <param name="pipeline">Runs the pipeline.</param>
    /// <param name="stopping">Asks for a drain: all that has been read is published and committed.</param>
    /// <param name="watch">Runs beside the pipeline until it is cancelled, and stops the stage by throwing.</param>
    public async Task RunAsync(Func<IRecordSource, IWindowSink, Task> pipeline, CancellationToken stopping, Action<CancellationToken>? watch = null)
    {
        using var crew = new Crew();
        using var draining = stopping.Register(() => crew.GiveUpAfter(options.DrainPatience));
        var patience = new Patience(log, options.Pause, crew.GivingUp);
        using var sink = new KafkaSink(Instance, patience);
        var decisions = new DecisionFollower(kafka, options.Topics, log);
        var end = await Crew.OnThread(() => Prepare(sink, new Patience(log, options.Pause, stopping)));
        var source = new KafkaSource(Instance, decisions, end, stopping);
        crew.Failing.Register(source.Abandon);
        Instance.Announce(new Lifecycle(LifecyclePhase.Started, options.Instance, Detail: $"version {typeof(KafkaConnector).Assembly.GetName().Version?.ToString(3)}"));
        foreach (var warning in Instance.Topics.Warnings)
        {
            Instance.Announce(warning);
        }

        crew.Start(ended => decisions.Follow(patience, ended));
        var board = new TopicBoard(() => Instance.Topics.InputPartitions);
        crew.Start(new DigestExchange(Instance, board).Run);
        crew.Start(new LeaseGranter(Instance, decisions, board, source.Grant, patience).Run);
        crew.Start(source.Run);
        crew.Start(ended => Checkpoint(sink, ended));
        crew.Start(watch ?? (_ => { }));
        var failure = await crew.EndAfterAsync(async () =>
        {
            await pipeline(source, sink);
            await Crew.OnThread(sink.Checkpoint);
        });

        Instance.Announce(new Lifecycle(LifecyclePhase.Stopped, options.Instance, Detail: failure is null ? null : "it failed; its log says why"));
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure is KafkaException refused ? KafkaErrors.Explain(refused, $"read {options.Topics.Input}") : failure);
        }
    }

    private void Checkpoint(KafkaSink sink, CancellationToken ended)
    {
        while (!ended.WaitHandle.WaitOne(options.Pause) && !status.IsDraining)
        {
            sink.Checkpoint();
        }
    }

    /// <summary>All that can fail for want of a topic or a permission is tried before the group is disturbed.</summary>
    private EndOfInput? Prepare(KafkaSink sink, Patience patience)
    {
        Instance.PrepareTopics(patience);
        sink.Open(patience);
        return options.UntilEnd ? patience.Retry($"find the end of {options.Topics.Input}", () => new EndOfInput(kafka, options)) : null;
    }
}
