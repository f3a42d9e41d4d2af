using System.Diagnostics;
using Akka.Actor;
using Akka.Configuration;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;

namespace WfStream.Host.Cluster.Membership;

/// <summary>
/// Keeps this process in the cluster. Akka ends the actor system of a member that is downed, so the cluster has a system
/// of its own, which is started again as often as it takes. A stage's pipeline is in another, and never notices.
/// </summary>
/// <param name="options">Where to listen, and whom to join.</param>
/// <param name="role">What this member is.</param>
/// <param name="status">Is told whether it is a member.</param>
/// <param name="log">Hears of joining and leaving.</param>
/// <param name="begin">Starts the role's actors in each new system.</param>
internal sealed class ClusterNode(ClusterOptions options, string role, ClusterStatus status, ILogger log, Action<ActorSystem> begin)
{
    private static readonly TimeSpan RestartPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LeavePatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FirstComplaint = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan ComplaintEvery = TimeSpan.FromMinutes(1);

    private volatile string? lastFailure;

    public Config Config { get; init; } = Config.Empty;

    /// <summary>Runs until it is asked to stop, or throws a <see cref="StageException"/> if it cannot listen.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            var system = await Task.Run(Start, CancellationToken.None);
            try
            {
                system.ActorOf(Props.Create<AkkaLog>(log, (Action<string>)(failure => lastFailure = failure)));
                begin(system);
                log.Say(LogLevel.Warning, $"Joining the cluster anew, as {await StayAsync(system, stopping)}.");
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested)
            {
                return;
            }
            finally
            {
                await LeaveAsync(system);
            }

            await Task.Delay(RestartPause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private ActorSystem Start()
    {
        try
        {
            return ActorSystem.Create(NodeConfig.SystemName, NodeConfig.For(options, role, Config));
        }
        catch (Exception error)
        {
            throw new StageException(
                $"Cannot listen for the cluster on {options.Listen}: {error.GetBaseException().Message}. "
                    + "Give --cluster-listen another address.",
                error);
        }
    }

    /// <summary>Joins, and returns the reason once this membership is of no more use.</summary>
    private async Task<string> StayAsync(ActorSystem system, CancellationToken stopping)
    {
        var cluster = Akka.Cluster.Cluster.Get(system);
        var self = cluster.SelfAddress;
        Address[] seeds = options.Seeds is [] ? [self] : [.. options.Seeds.Select(seed => self.WithHost(seed.Host).WithPort(seed.Port))];
        cluster.JoinSeedNodes(seeds);

        var (started, complainAt) = (Stopwatch.GetTimestamp(), FirstComplaint);
        while (!system.WhenTerminated.IsCompleted && !cluster.IsTerminated)
        {
            var members = cluster.State.Members;
            if (!status.IsMember && members.Any(member => member.UniqueAddress == cluster.SelfUniqueAddress))
            {
                status.IsMember = true;
                log.Say(
                    LogLevel.Information,
                    $"In the cluster as a {role} at {NodeConfig.Spell(self)}{(options.Tls is null ? "" : ", with mutual TLS")}.");
            }
            else if (status.IsMember && !members.Any(member => seeds.Contains(member.Address)))
            {
                // A seed that comes back would not know of those who are left, and would found a second cluster.
                return "none of the workers in --cluster-join is left in it";
            }
            else if (!status.IsMember && Stopwatch.GetElapsedTime(started) > complainAt)
            {
                complainAt += ComplaintEvery;
                Complain();
            }

            await Task.Delay(NodeConfig.Glance, stopping);
        }

        return "the split-brain resolver took this member out";
    }

    private void Complain() => log.Say(
        LogLevel.Warning,
        $"Still trying to join the cluster through {string.Join(", ", options.Seeds)}{(lastFailure is { } reason ? $" ({reason})" : "")}. "
        + "Check that a worker runs there, that its --cluster-listen is spelled the same, "
        + "and that both sides have the same TLS authority, or none.");

    /// <summary>Leaving spares the others a wait for the failure detector. It needs their consent, so it may not happen.</summary>
    private async Task LeaveAsync(ActorSystem system)
    {
        if (status.IsMember && !system.WhenTerminated.IsCompleted)
        {
            status.IsMember = false;
            Task leaving = CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.ClrExitReason.Instance);
            await leaving.WaitAsync(LeavePatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        status.IsMember = false;
        ((ExtendedActorSystem)system).Guardian.Stop();
        await system.WhenTerminated.WaitAsync(LeavePatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
