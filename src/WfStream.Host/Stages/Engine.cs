using Akka.Actor;
using WfStream.Actors;
using WfStream.Actors.Solving;
using WfStream.Host.Cluster;

namespace WfStream.Host.Stages;

/// <summary>An actor system and its pool of workers, on which any number of pipelines run side by side.</summary>
internal sealed class Engine : IAsyncDisposable
{
    /// <summary>
    /// Akka's own log is off, as it writes to standard output, which is for data; failures surface as exceptions and events.
    /// The command handles signals, so that a drain is finished before the actors stop.
    /// </summary>
    private const string Quiet = """
        akka {
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
        }
        """;

    private readonly Task<(ActorSystem System, IActorRef Pool)> starting;
    private IAsyncDisposable? borrowed;
    private int smallestLent;

    /// <summary>Starts the actors in the background, since that takes about as long as opening an input.</summary>
    /// <param name="solving">The workers of this process.</param>
    public Engine(SolvingOptions solving) => starting = Task.Run(() => Start(solving));

    /// <summary>Lets workers on other machines join, if any are asked for.</summary>
    public async Task BorrowAsync(Borrowing? borrowing)
    {
        if (borrowing is not null)
        {
            (smallestLent, borrowed) = (borrowing.MinWindow, await BorrowedWorkers.StartAsync(borrowing, (await starting).Pool));
        }
    }

    public async Task RunAsync(StageSetup setup)
    {
        var (system, pool) = await starting;
        var options = setup.Options with { Solving = setup.Options.Solving with { SmallestLent = smallestLent } };
        await new Pipeline(system, pool, options, setup.Decoders)
            .RunAsync(setup.Source, setup.Log is null ? setup.Sink : new LoggingSink(setup.Sink, setup.Log));
    }

    public async ValueTask DisposeAsync()
    {
        await (borrowed?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (await starting).System.Terminate();
    }

    private static (ActorSystem System, IActorRef Pool) Start(SolvingOptions solving)
    {
        var system = ActorSystem.Create(Stage.SystemName, solving.DispatcherConfig.WithFallback(Quiet));
        return (system, system.ActorOf(WorkerPool.PropsFor(solving), "workers"));
    }
}
