using Akka.Actor;
using WfStream.Actors.Solving;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Commands;
using WfStream.Host.Settings;
using WfStream.Host.Stages;

namespace WfStream.Host.Tests.Wire;

/// <summary>A projection worker that shows a test each request first, so that the test can act in the middle of a solve.</summary>
internal sealed class WatchedWorker : ReceiveActor
{
    public WatchedWorker(Func<Sweep, Task> before)
    {
        var worker = Context.ActorOf<ProjectionWorker>();
        ReceiveAsync<IWorkerMessage>(async message =>
        {
            var sender = Sender;
            await (message is Sweep sweep ? before(sweep) : Task.CompletedTask);
            worker.Tell(message, sender);
        });
    }

    /// <summary>Does what <c>wfstream run</c> does, with such workers.</summary>
    public static Func<Invocation, Task> Stage(Func<Sweep, Task> before) => async invocation =>
    {
        var values = invocation.Settings;
        var log = LogSettings.Open(values, invocation.Terminal);
        var stage = KafkaStage.Read(values, log) with { Borrowing = ClusterSettings.ForStage(values, log) };
        var solving = stage.Pipeline.Solving with { Worker = Props.Create<WatchedWorker>(before), Patience = RunningTool.Eventually };
        using var kafka = KafkaCluster.Connect(KafkaSettings.ReadConnection(values), log);
        await (stage with { Pipeline = stage.Pipeline with { Solving = solving } }).RunAsync(kafka, invocation.Terminal.Stopping);
    };
}
