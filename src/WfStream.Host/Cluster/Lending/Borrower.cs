using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using WfStream.Host.Cluster.Membership;

namespace WfStream.Host.Cluster.Lending;

/// <summary>Keeps one <see cref="RemoteWorker"/> in a stage's pool for each worker machine that the cluster can reach.</summary>
internal sealed class Borrower : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan FirstRest = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(5);

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<UniqueAddress, Machine> machines = [];
    private readonly Func<Address, Props> remoteWorker;

    /// <param name="pool">The stage's pool.</param>
    /// <param name="status">Counts what is borrowed.</param>
    /// <param name="log">Hears of each machine that comes or goes.</param>
    /// <param name="settled">Called whenever each known machine has either lent its workers or failed to.</param>
    public Borrower(IActorRef pool, ClusterStatus status, ILogger log, Action settled)
    {
        var system = Context.System;
        remoteWorker = address => Props.Create<RemoteWorker>(
            system.ActorSelection(new RootActorPath(address) / "user" / NodeConfig.LenderName),
            NodeConfig.Spell(address), pool, status, log);
        Receive<Look>(_ => Reconcile());
        Receive<Settled>(_ => Settle(Sender, settled));
        Receive<Terminated>(link =>
        {
            Settle(link.ActorRef, settled);
            MachineOf(link.ActorRef)?.Rest(Context.System.Scheduler.MonotonicClock);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Look), new Look(), NodeConfig.Glance);

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Stop);

    /// <summary>A machine's shards move as soon as it is out of reach, well before the resolver decides its fate.</summary>
    private void Reconcile()
    {
        var state = cluster.State;
        HashSet<UniqueAddress> able = [.. state.Members.Except(state.Unreachable)
            .Where(member => member.HasRole(NodeConfig.WorkerRole))
            .Where(member => member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up)
            .Select(member => member.UniqueAddress)];
        foreach (var gone in machines.Keys.Except(able).ToList())
        {
            if (machines.Remove(gone, out var machine) && machine.Link is not null)
            {
                Context.Stop(machine.Link);
            }
        }

        var now = Context.System.Scheduler.MonotonicClock;
        foreach (var address in able)
        {
            var machine = machines[address] = machines.GetValueOrDefault(address) ?? new Machine();
            if (machine.Link is null && now >= machine.DueAt)
            {
                (machine.Link, machine.DueAt) = (Context.Watch(Context.ActorOf(remoteWorker(address.Address))), now);
            }
        }
    }

    private Machine? MachineOf(IActorRef link) => machines.Values.FirstOrDefault(machine => link.Equals(machine.Link));

    private void Settle(IActorRef link, Action settled)
    {
        MachineOf(link)?.IsSettled = true;
        if (machines.Values.All(machine => machine.IsSettled))
        {
            settled();
        }
    }

    /// <summary>The sender has its machine's workers.</summary>
    internal sealed record Settled;

    private sealed record Look;

    private sealed class Machine
    {
        private TimeSpan rest;

        public IActorRef? Link { get; set; }

        /// <summary>When its link was opened, or may be opened again.</summary>
        public TimeSpan DueAt { get; set; }

        public bool IsSettled { get; set; }

        /// <summary>
        /// Each broken link costs a window some work, so a machine that keeps breaking them is left out for longer and
        /// longer.
        /// </summary>
        public void Rest(TimeSpan now)
        {
            rest = now - DueAt > LongestRest
                ? FirstRest
                : TimeSpan.FromTicks(Math.Clamp(2 * rest.Ticks, FirstRest.Ticks, LongestRest.Ticks));
            (Link, DueAt) = (null, now + rest);
        }
    }
}
