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
/// Stands for one worker machine in a stage's pool, so a window's data goes to each machine once, however many workers
/// it has. A coordinator hears only answers that fit its requests, and sees any trouble as a worker that terminated.
/// </summary>
internal sealed class RemoteWorker : Conversation
{
    private const int MostShares = 1024;

    private readonly Dictionary<long, RemoteSolve> solves = [];
    private readonly string machine;
    private readonly ClusterStatus status;
    private readonly ILogger log;
    private long lastSolve;
    private int shares;

    public RemoteWorker(ActorSelection lender, string machine, IActorRef pool, ClusterStatus status, ILogger log)
        : base(status)
    {
        (this.machine, this.status, this.log) = (machine, status, log);
        lender.Tell(Hello.Current, Self);
        Receive<Welcome>(_ => Peer is null, welcome =>
        {
            (Peer, shares) = (Sender, Math.Clamp(welcome.Workers, 1, MostShares));
            pool.Tell(new WorkerPool.Borrow(Self, shares));
            status.NoteBorrowed(shares);
            log.Say(LogLevel.Information, $"Borrowed {shares} {(shares == 1 ? "worker" : "workers")} from {machine}.");
            Context.Parent.Tell(new Borrower.Settled());
        });
        Receive<Sweep>(Ask);
        Receive<Unload>(_ => Free(Sender));
        Receive<Terminated>(coordinator => Free(coordinator.ActorRef));
    }

    protected override void Hear(SolveMessage message)
    {
        var answer = message.Message as Swept ?? throw new SerializationException("a worker sent a request");

        // A solve that is over here may still have had an answer on its way.
        if (solves.TryGetValue(message.Solve, out var solve))
        {
            if (!solve.Asked.Remove(answer.Ticket, out var shards)
                || !shards.SequenceEqual(answer.Partials.Select(partial => partial.Shard))
                || answer.Partials.Any(partial => partial.Gradient.Length != solve.Moving * SlicedProblem.Lanes))
            {
                throw new SerializationException("an answer does not fit its request");
            }

            status.NoteSweep();
            solve.Coordinator.Tell(answer);
        }
    }

    protected override void Ended(string reason)
    {
        status.NoteBorrowed(-shares);

        // A stage that is leaving the cluster gives its workers back, which is no loss.
        log.Say(
            status.IsMember ? LogLevel.Warning : LogLevel.Debug,
            $"{(Peer is null ? "Cannot borrow" : "Lost")} the workers of {machine}: {reason}. Cleaning goes on without them.");
    }

    private void Ask(Sweep sweep)
    {
        if (sweep.Problem is not null)
        {
            Free(Context.Watch(Sender));
            solves[++lastSolve] = new RemoteSolve(Sender, sweep.Problem.Moving);
        }

        var (number, solve) = solves.Single(each => each.Value.Coordinator.Equals(Sender));
        solve.Asked[sweep.Ticket] = sweep.Shards;
        Send(new SolveMessage(number, sweep));
    }

    private void Free(IActorRef coordinator)
    {
        foreach (long number in solves.Keys.Where(number => solves[number].Coordinator.Equals(coordinator)).ToList())
        {
            solves.Remove(number);
            Send(new SolveMessage(number, Unload.Instance));
        }
    }

    private sealed record RemoteSolve(IActorRef Coordinator, int Moving)
    {
        /// <summary>The shards of each request that has no answer yet, by its ticket.</summary>
        public Dictionary<long, IReadOnlyList<int>> Asked { get; } = [];
    }
}
