using System.Collections.Immutable;
using Akka.Actor;

namespace WfStream.Actors.Solving;

/// <summary>Supervises this process's projection workers, and tells its subscribers which workers there are.</summary>
internal sealed class WorkerPool : UntypedActor, IWithTimers
{
    /// <summary>How long a borrowed worker that went silent is left out.</summary>
    public static readonly TimeSpan Rest = TimeSpan.FromSeconds(30);

    private readonly Props worker;
    private readonly HashSet<IActorRef> subscribers = [];
    private Roster roster = Roster.Empty;

    public WorkerPool(int size, Props worker)
    {
        this.worker = worker;
        for (int i = 0; i < size; i++)
        {
            StartWorker();
        }
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>The pool stays on Akka's own dispatcher, so that it can replace workers while every solver thread is taken.</summary>
    public static Props PropsFor(SolvingOptions options) =>
        Props.Create<WorkerPool>(options.Workers, options.Worker.WithDispatcher(options.Dispatcher));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Subscribe:
                subscribers.Add(Context.Watch(Sender));
                Sender.Tell(roster);
                break;
            case Borrow(var lent, var shares):
                Context.Watch(lent);
                Announce(roster with { Borrowed = [.. roster.Without(lent).Borrowed, .. Enumerable.Repeat(lent, shares)] });
                break;
            case Silent silent:
                Dismiss(silent.Worker);
                break;
            case Terminated gone:
                Forget(gone.ActorRef);
                break;
        }
    }

    /// <summary>
    /// A failed worker is stopped and replaced, not restarted: a restart would keep its address while losing its
    /// shards, and coordinators would have to wait out a timeout to learn of it.
    /// </summary>
    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Stop);

    private void StartWorker() => roster = roster with { Own = roster.Own.Add(Context.Watch(Context.ActorOf(worker))) };

    private void Dismiss(IActorRef silent)
    {
        if (roster.Own.Contains(silent))
        {
            Context.Stop(silent);
        }
        else if (roster.Borrowed.Count(silent.Equals) is > 0 and var shares)
        {
            Timers.StartSingleTimer(silent, new Borrow(silent, shares), Rest);
        }

        Remove(silent);
    }

    private void Forget(IActorRef gone)
    {
        subscribers.Remove(gone);
        Timers.Cancel(gone);
        Remove(gone);
    }

    private void Remove(IActorRef lost)
    {
        if (roster.Own.Contains(lost))
        {
            StartWorker();
        }

        if (roster.Own.Contains(lost) || roster.Borrowed.Contains(lost))
        {
            Announce(roster.Without(lost));
        }
    }

    private void Announce(Roster changed)
    {
        roster = changed;
        foreach (var subscriber in subscribers)
        {
            subscriber.Tell(roster);
        }
    }

    /// <summary>Asks for the <see cref="Roster"/>, now and whenever it changes.</summary>
    internal sealed record Subscribe;

    /// <summary>Every worker that may be given shards.</summary>
    /// <param name="Own">This process's workers.</param>
    /// <param name="Borrowed">Those that stand for other machines, each listed once for each of its shares.</param>
    internal sealed record Roster(ImmutableArray<IActorRef> Own, ImmutableArray<IActorRef> Borrowed)
    {
        public static readonly Roster Empty = new([], []);

        public Roster Without(IActorRef worker) => new(Own.RemoveAll(worker.Equals), Borrowed.RemoveAll(worker.Equals));
    }

    /// <summary>Adds a worker that someone else supervises, and that does the work of this many. It stays until it terminates.</summary>
    internal sealed record Borrow(IActorRef Worker, int Shares);

    /// <summary>A worker did not answer in time.</summary>
    internal sealed record Silent(IActorRef Worker);
}
