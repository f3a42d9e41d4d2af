using Akka.Actor;
using WfStream.Solvers.Slicing;

namespace WfStream.Actors.Solving;

/// <summary>Holds shards of directions, projected and sorted, for each coordinator that it serves, and sweeps them on request.</summary>
internal sealed class ProjectionWorker : UntypedActor
{
    private readonly Dictionary<IActorRef, LoadedProblem> problems = [];

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Sweep sweep:
                Sender.Tell(new Swept(sweep.Ticket, ProblemFor(sweep).Sweep(sweep)));
                break;
            case Unload:
                Free(Sender);
                break;
            case Terminated coordinator:
                Free(coordinator.ActorRef);
                break;
        }
    }

    protected override void PostStop()
    {
        foreach (var problem in problems.Values)
        {
            problem.Dispose();
        }
    }

    /// <summary>If the request that carried the problem was lost, this throws, and the pool supplies a fresh worker.</summary>
    private LoadedProblem ProblemFor(Sweep sweep)
    {
        if (sweep.Problem is not null)
        {
            Free(Context.Watch(Sender));
            problems[Sender] = new LoadedProblem(sweep.Problem);
        }

        return problems[Sender];
    }

    private void Free(IActorRef coordinator)
    {
        if (problems.Remove(coordinator, out var problem))
        {
            problem.Dispose();
        }
    }

    private sealed class LoadedProblem(SlicedProblem problem) : IDisposable
    {
        private readonly DirectionShard?[] shards = new DirectionShard?[problem.ShardCount];

        public PartialGradient[] Sweep(Sweep sweep) => [.. sweep.Shards.Select(index =>
        {
            var partial = new PartialGradient(index, sweep.Masses.Length + SlicedProblem.Lanes);
            (shards[index] ??= new DirectionShard(problem, index)).Sweep(sweep.Step, sweep.Masses.Span, partial.Gradient, partial.Distances);
            return partial;
        })];

        public void Dispose() => Array.ForEach(shards, shard => shard?.Dispose());
    }
}
