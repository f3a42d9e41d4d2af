using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Internal;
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
        }
        """;

    private readonly Task<ServiceProvider> starting;
    private IAsyncDisposable? borrowed;
    private int smallestLent;

    /// <summary>Starts the actors in the background, since that takes about as long as opening an input.</summary>
    /// <param name="solving">The workers of this process.</param>
    public Engine(SolvingOptions solving) => starting = Task.Run(() => StartActorsAsync(solving));

    /// <summary>Lets workers on other machines join, if any are asked for.</summary>
    public async Task BorrowAsync(Borrowing? borrowing)
    {
        if (borrowing is not null)
        {
            (smallestLent, borrowed) = (borrowing.MinWindow, await BorrowedWorkers.StartAsync(borrowing, PoolOf(await starting)));
        }
    }

    public async Task RunAsync(StageSetup setup)
    {
        var provider = await starting;
        var options = setup.Options with { Solving = setup.Options.Solving with { SmallestLent = smallestLent } };
        await new Pipeline(provider.GetRequiredService<ActorSystem>(), PoolOf(provider), options, setup.Decoders)
            .RunAsync(setup.Source, setup.Log is null ? setup.Sink : new LoggingSink(setup.Sink, setup.Log));
    }

    public async ValueTask DisposeAsync()
    {
        await (borrowed?.DisposeAsync() ?? ValueTask.CompletedTask);
        await using var provider = await starting;
        await provider.GetRequiredService<IHostedService>().StopAsync(CancellationToken.None);
    }

    private static IActorRef PoolOf(ServiceProvider provider) => provider.GetRequiredService<ActorRegistry>().Get<WorkerPool>();

    private static async Task<ServiceProvider> StartActorsAsync(SolvingOptions solving)
    {
        var services = new ServiceCollection().AddLogging().AddSingleton<IHostApplicationLifetime, ApplicationLifetime>();
        services.AddAkka(Stage.SystemName, akka => akka
            .AddHocon(solving.DispatcherConfig.WithFallback(Quiet), HoconAddMode.Prepend)
            .WithActors((system, registry) =>
                registry.Register<WorkerPool>(system.ActorOf(WorkerPool.PropsFor(solving), "workers"))));
        var provider = services.BuildServiceProvider();
        await provider.GetRequiredService<IHostedService>().StartAsync(CancellationToken.None);
        return provider;
    }
}
