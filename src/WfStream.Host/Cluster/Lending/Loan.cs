using System.Runtime.Serialization;
using Akka.Actor;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Solving;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Cluster.Wire;
using WfStream.Solvers.Slicing;

namespace WfStream.Host.Cluster.Lending;

/// <summary>
/// Serves one stage on a worker machine. Each shard gets a projection worker of its own, and the solver's dispatcher
/// shares the machine's cores among them. All that it holds is freed when it ends.
/// </summary>
internal sealed class Loan : Conversation
{
    private readonly Dictionary<long, LentSolve> solves = [];
    private readonly Dictionary<IActorRef, long> solveOfWorker = [];
    private readonly string stage;
    private readonly SolvingOptions options;
    private readonly ClusterStatus status;
    private readonly ILogger log;

    public Loan(IActorRef borrower, SolvingOptions options, ClusterStatus status, ILogger log)
        : base(status)
    {
        (Peer, stage, this.options, this.status, this.log) = (borrower, NodeConfig.Spell(borrower.Path.Address), options, status, log);
        borrower.Tell(new Welcome(options.Workers));
        log.Say(LogLevel.Information, $"Lending to the stage at {stage}.");
        Receive<Swept>(Collect);
    }

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(failure =>
    {
        End($"a projection worker failed: {failure.Message}");
        return Directive.Stop;
    });

    protected override void Hear(SolveMessage message)
    {
        switch (message.Message)
        {
            case Sweep sweep:
                Deal(message.Solve, sweep);
                break;
            case Unload:
                Free(message.Solve);
                break;
            default:
                throw new SerializationException("a stage sent an answer");
        }
    }

    protected override void Ended(string reason) => log.Say(LogLevel.Information, $"No longer lending to the stage at {stage}: {reason}.");

    private void Deal(long number, Sweep sweep)
    {
        if (sweep.Problem is { } problem && solves.TryAdd(number, new LentSolve(problem)))
        {
            log.Say(LogLevel.Debug, $"Solving {problem.Moving} records of {problem.Fields} fields for {stage}.");
        }

        if (!solves.TryGetValue(number, out var solve)
            || !solve.Fits(sweep)
            || !solve.Asked.TryAdd(sweep.Ticket, new Request(sweep.Shards, [])))
        {
            throw new SerializationException("a request does not fit its solve");
        }

        // A process that runs out of memory takes every other stage's shards with it.
        if (solves.Values.Sum(each => each.Bytes) > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new SerializationException("the shards are too large for the worker's memory");
        }

        foreach (int shard in sweep.Shards)
        {
            bool isNew = solve.Workers[shard] is null;
            var worker = solve.Workers[shard] ??= Context.ActorOf(options.Worker.WithDispatcher(options.Dispatcher));
            solveOfWorker[worker] = number;
            worker.Tell(sweep with { Problem = isNew ? solve.Problem : null, Shards = [shard] });
        }
    }

    private void Collect(Swept part)
    {
        if (!solveOfWorker.TryGetValue(Sender, out long number))
        {
            return;
        }

        var (shards, partials) = solves[number].Asked[part.Ticket];
        partials.AddRange(part.Partials);
        if (partials.Count == shards.Count)
        {
            solves[number].Asked.Remove(part.Ticket);
            var inOrder = shards.Select(shard => partials.Single(partial => partial.Shard == shard));
            Send(new SolveMessage(number, new Swept(part.Ticket, [.. inOrder])));
            partials.ForEach(partial => partial.Dispose());
            status.NoteSweep();
        }
    }

    private void Free(long number)
    {
        foreach (var worker in solves.Remove(number, out var solve) ? solve.Workers.OfType<IActorRef>() : [])
        {
            solveOfWorker.Remove(worker);
            Context.Stop(worker);
        }
    }

    private sealed record Request(IReadOnlyList<int> Shards, List<PartialGradient> Partials);

    private sealed record LentSolve(SlicedProblem Problem)
    {
        public IActorRef?[] Workers { get; } = new IActorRef?[Problem.ShardCount];

        public Dictionary<long, Request> Asked { get; } = [];

        /// <summary>A shard holds eight bytes for each point on each of its directions.</summary>
        public double Bytes => 8.0 * Problem.Count * Problem.Directions / Problem.ShardCount
            * Enumerable.Range(0, Workers.Length)
                .Count(shard => Workers[shard] is not null || Asked.Values.Any(request => request.Shards.Contains(shard)));

        public bool Fits(Sweep sweep) =>
            sweep.Step >= 0
            && sweep.Masses.Length == (long)Problem.Moving * SlicedProblem.Lanes
            && sweep.Shards.Count > 0
            && sweep.Shards.All(shard => shard >= 0 && shard < Workers.Length)
            && sweep.Shards.Distinct().Count() == sweep.Shards.Count;
    }
}
