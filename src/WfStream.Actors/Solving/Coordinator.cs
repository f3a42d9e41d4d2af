using Akka.Actor;
using WfStream.Solvers.Slicing;

namespace WfStream.Actors.Solving;

/// <summary>
/// Runs one partition's jobs, one at a time. For each solve it shards the directions over the pool's workers, sums
/// their partial gradients and takes the Adam step.
/// </summary>
/// <remarks>It is no <see cref="ReceiveActor"/>, which compiles its handlers as it starts, and would slow every command.</remarks>
internal sealed class Coordinator : ActorBase, IWithTimers, IWithUnboundedStash
{
    private const int MostAttempts = 3;

    /// <summary>After this many rounds of lost workers, the coordinator finishes the solve by itself.</summary>
    private const int MostRedeals = 4;

    private readonly IActorRef pool;
    private readonly SolvingOptions options;
    private WorkerPool.Roster roster = WorkerPool.Roster.Empty;
    private long tickets;
    private long solvesDealt;

    public Coordinator(IActorRef pool, SolvingOptions options)
    {
        (this.pool, this.options) = (pool, options);

        // A pool that dies, or never started, is a roster with nobody on it: the coordinator then solves by itself.
        Context.WatchWith(pool, WorkerPool.Roster.Empty).Tell(new WorkerPool.Subscribe());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public IStash Stash { get; set; } = null!;

    public static Props PropsFor(IActorRef pool, SolvingOptions options) =>
        Props.Create<Coordinator>(pool, options).WithDispatcher(options.Dispatcher);

    /// <summary>Waits for the first roster.</summary>
    protected override bool Receive(object message)
    {
        switch (message)
        {
            case WorkerPool.Roster first:
                roster = first;
                Become(Idle);
                Stash.UnstashAll();
                return true;
            case NextJob:
                Stash.Stash();
                return true;
            default:
                return false;
        }
    }

    private bool Idle(object message)
    {
        switch (message)
        {
            case NextJob next:
                Begin(next);
                return true;
            case WorkerPool.Roster changed:
                roster = changed;
                return true;
            default:
                return message is Swept;
        }
    }

    private Receive Solving(Attempt attempt, ShardedSolve sharded) => message =>
    {
        switch (message)
        {
            case Swept answer:
                Guarded(attempt, _ => Accept(attempt, sharded, answer));
                return true;
            case WorkerPool.Roster changed:
                roster = changed;
                Guarded(attempt, _ => Redeal(attempt, sharded, [.. sharded.Owners.Except(WorkersFor(sharded.Solve))]));
                return true;
            case NextJob:
                // The stream sends one job ahead, so the stash holds no more.
                Stash.Stash();
                return true;
            case CheckProgress:
                Guarded(attempt, _ => DismissSilent(attempt, sharded));
                return true;
            default:
                return false;
        }
    };

    private void Begin(NextJob next)
    {
        ISolveJob job;
        try
        {
            job = next.Begin();
        }
        catch (Exception error)
        {
            Sender.Tell(new Status.Failure(error));
            return;
        }

        Guarded(new Attempt(job, Sender), NextSolve);
    }

    private void NextSolve(Attempt attempt)
    {
        EndSolve(attempt);
        while (attempt.Draw() is { } solve)
        {
            if (!solve.IsDone && options.IsWorthSharding(solve.Problem) && TryShard(attempt, solve))
            {
                return;
            }

            solve.RunLocally();
        }

        Finish(attempt, failure: null);
    }

    private bool TryShard(Attempt attempt, SlicedSolve solve)
    {
        var sharded = new ShardedSolve(solve, (worker, message) => worker.Tell(message), () => ++tickets);

        // Taking turns at who is dealt first keeps all workers busy when there are fewer shards than workers.
        var workers = WorkersFor(solve);
        int first = (int)(solvesDealt++ % Math.Max(1, workers.Length));
        if (!sharded.TryDeal(workers.Skip(first).Concat(workers.Take(first))))
        {
            return false;
        }

        attempt.Begin(sharded);
        Timers.StartPeriodicTimer(nameof(CheckProgress), new CheckProgress(), options.PatienceFor(solve.Problem));
        Become(Solving(attempt, sharded));
        return true;
    }

    private IActorRef[] WorkersFor(SlicedSolve solve) => options.IsWorthLending(solve.Problem) ? [.. roster.Own, .. roster.Borrowed] : [.. roster.Own];

    private void Accept(Attempt attempt, ShardedSolve sharded, Swept answer)
    {
        if (sharded.TryAccept(answer) && sharded.HasEveryPartial)
        {
            sharded.Step();
            if (sharded.Solve.IsDone)
            {
                NextSolve(attempt);
            }
        }
    }

    /// <summary>A worker is silent if nothing has moved between two checks, which spares a timer for each step.</summary>
    private void DismissSilent(Attempt attempt, ShardedSolve sharded)
    {
        if (attempt.TicketsAtLastCheck != tickets)
        {
            attempt.TicketsAtLastCheck = tickets;
            return;
        }

        List<IActorRef> silent = [.. sharded.Awaited];
        silent.ForEach(worker => pool.Tell(new WorkerPool.Silent(worker)));
        Redeal(attempt, sharded, silent);
    }

    private void Redeal(Attempt attempt, ShardedSolve sharded, List<IActorRef> lost)
    {
        if (lost.Count == 0)
        {
            return;
        }

        lost.ForEach(sharded.Lose);
        if (++attempt.Redeals > MostRedeals || !sharded.TryDeal(WorkersFor(sharded.Solve)))
        {
            sharded.Solve.RunLocally();
            NextSolve(attempt);
        }
    }

    private void EndSolve(Attempt attempt)
    {
        Timers.CancelAll();
        attempt.End();
    }

    /// <summary>A solver's exception costs the attempt, never the actor or the window.</summary>
    private void Guarded(Attempt attempt, Action<Attempt> work)
    {
        try
        {
            work(attempt);
        }
        catch (Exception failure)
        {
            EndSolve(attempt);
            attempt.Dispose();
            if (++attempt.Failures < MostAttempts)
            {
                Guarded(attempt, NextSolve);
            }
            else
            {
                Finish(attempt, failure);
            }
        }
    }

    private void Finish(Attempt attempt, Exception? failure)
    {
        attempt.Dispose();
        Become(Idle);
        Stash.UnstashAll();
        try
        {
            attempt.Client.Tell(attempt.Job.Finish(new SolveReport(attempt.WorkersLost, failure)));
        }
        catch (Exception error)
        {
            attempt.Client.Tell(new Status.Failure(error));
        }
    }

    private sealed record CheckProgress;
}
