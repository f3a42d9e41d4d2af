using Akka.Actor;
using Microsoft.Extensions.Logging;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Cluster.Lending;
using WfStream.Host.Cluster.Membership;

namespace WfStream.Host.Cluster;

/// <summary>
/// A stage's membership of the cluster, in the background. No failure of it reaches the stage, which has workers of its
/// own.
/// </summary>
internal sealed class BorrowedWorkers : IAsyncDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(30);

    private readonly CancellationTokenSource stopping = new();
    private readonly TaskCompletionSource settled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task running;

    private BorrowedWorkers(Borrowing borrowing, IActorRef pool)
    {
        var (status, log) = (borrowing.Status, borrowing.Log);
        var borrower = Props.Create<Borrower>(pool, status, log, (Action)(() => settled.TrySetResult()));
        running = RunAsync(new ClusterNode(borrowing.Cluster, NodeConfig.StageRole, status, log, system => system.ActorOf(borrower)), log);
    }

    /// <summary>Adds workers to the pool, until what it returns is disposed of.</summary>
    public static async Task<IAsyncDisposable> StartAsync(Borrowing borrowing, IActorRef pool)
    {
        var borrowed = new BorrowedWorkers(borrowing, pool);
        await borrowed.settled.Task.WaitAsync(borrowing.Wait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return borrowed;
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await running;
        stopping.Dispose();
    }

    private async Task RunAsync(ClusterNode node, ILogger log)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await node.RunAsync(stopping.Token);
            }
            catch (Exception error)
            {
                log.Say(LogLevel.Warning, $"{error.Message} Cleaning goes on without remote workers, and tries again.");
                settled.TrySetResult();
                await Task.Delay(RetryPause, stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
