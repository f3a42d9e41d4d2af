using Akka.Actor;
using Akka.Dispatch;
using WfStream.Actors.Events;
using WfStream.Actors.Solving;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Host.Cluster;
using WfStream.Host.Commands;
using WfStream.Host.Monitoring;
using WfStream.Host.Settings;
using WfStream.Host.Tests.Wire;

namespace WfStream.Host.Tests.Cluster;

public sealed class WorkerTests
{
    [Fact]
    public async Task When_a_worker_process_is_killed_in_mid_window_the_window_completes_with_the_scores_of_a_stage_alone()
    {
        const int Window = 2048;
        string[] judging = ["--alpha", "0.1", "--window", $"{Window}", "--directions", "128", "--steps", "8", "--workers", "1"];
        using var stream = new TestStream();
        await using var worker = new ToolProcess(Machines.Worker());

        // Its first window is solved with the worker's help, and its second loses the worker at the fourth step.
        int windows = 0;
        await using var stage = new ToolTask(
            ["run", .. stream.Flags, .. judging, "--max-wait", "1h", "--cluster-join", await worker.AddressAsync(), "--cluster-min-window", "0"],
            WatchedWorker.Stage(sweep => sweep.Step == 3 && ++windows == 2 ? worker.KillAsync() : Task.CompletedTask));
        await stage.SaysAsync("Borrowed 2 workers");
        stream.SendReadings(2 * Window, faultEvery: 97, partitions: 1);
        await stage.UntilAsync(stream.IsAllOut);
        await stage.TerminateAsync();

        stream.AssertNothingLost(mayRepeat: false);
        Assert.Contains($"window {stream.Topics.Input}-0-{Window} ", Assert.Single(stream.Events<Degraded>(), news => news.Cause == DegradedCauses.WorkerLost).Message);
        string alone = $"{stream.Topics.Input}.alone";
        await stream.RunToEndAsync([.. judging, "--group", alone, "--rejected-topic", alone]);
        Assert.Equal(2 * (Window / 10), stream.Read(alone).Count);
        Assert.Equal(stream.Read(alone).Select(Verdict), stream.Read(stream.Topics.Rejected).Select(Verdict));

        static string Verdict(Seen seen) => $"{seen.Header(StageHeaders.SourceOffset)} {seen.Header(StageHeaders.Explanation)}";
    }

    [Fact]
    public async Task Over_mutual_TLS_a_stranger_is_refused_and_a_member_gets_the_same_bits_for_a_window_of_many_frames()
    {
        using Authority ours = new(), strangers = new();
        await using var worker = new ToolTask(Machines.Worker([.. ours.Flags, "--log-level", "debug"]));
        string[] joining = ["run", "--cluster-join", await worker.AddressAsync(), "--log-level", "debug"];
        await worker.ServesAsync(HealthRoutes.Ready, "^200");

        // The stranger trusts the worker, so only the worker's own check can keep it out.
        strangers.Trust(ours);
        await using (var stranger = new ToolTask([.. joining, .. strangers.Flags], invocation => SolveAsync(invocation, new RecordingSolve(128, 4, 128, 1))))
        {
            await worker.SaysAsync("was refused");
            Assert.DoesNotContain("In the cluster", stranger.Log);
            Assert.DoesNotContain("Lending", worker.Log);
        }

        // The first request is 5 MB, which is more than may be under way at once.
        var solve = new RecordingSolve(records: 20_000, fields: 50, directions: 64, steps: 2);
        await using var member = new ToolTask([.. joining, .. ours.Flags], invocation => SolveAsync(invocation, solve));
        await member.ExitsAsync();

        Assert.Contains("with mutual TLS", member.Log);
        Assert.Equal(solve.DigestsAlone(), solve.Digests);
        Assert.Matches(@"\nwfstream_cluster_sweeps_total\S* 2\b", await worker.GetAsync(MetricSet.Path));
    }

    /// <summary>Solves with borrowed workers alone, once there are any.</summary>
    private static async Task SolveAsync(Invocation invocation, RecordingSolve solve)
    {
        var (values, stopping) = (invocation.Settings, invocation.Terminal.Stopping);
        var borrowing = ClusterSettings.ForStage(values, LogSettings.Open(values, invocation.Terminal))!;
        var solving = new SolvingOptions { Workers = 0, Dispatcher = Dispatchers.DefaultDispatcherId, Patience = RunningTool.Eventually };
        using var system = ActorSystem.Create("stage", "akka { loglevel = OFF, stdout-loglevel = OFF }");
        var pool = system.ActorOf(WorkerPool.PropsFor(solving));
        await using var borrowed = await BorrowedWorkers.StartAsync(borrowing, pool);
        while (borrowing.Status.BorrowedWorkers == 0 && !stopping.IsCancellationRequested)
        {
            await Task.Delay(50);
        }

        await system.ActorOf(Coordinator.PropsFor(pool, solving))
            .Ask<SolveReport>(new NextJob(() => solve), RunningTool.Eventually);
    }
}
