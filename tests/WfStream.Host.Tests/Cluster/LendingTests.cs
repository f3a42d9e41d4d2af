using Akka.Actor;
using Akka.Dispatch;
using Akka.TestKit;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors.Solving;
using WfStream.Host.Cluster.Lending;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Cluster.Wire;
using WfStream.Host.Tests.Wire;
using WfStream.Solvers.Slicing;

namespace WfStream.Host.Tests.Cluster;

/// <summary>Both ends of a link in one actor system, on virtual time.</summary>
public sealed class LendingTests() : Akka.TestKit.Xunit2.TestKit("""
    akka.scheduler.implementation = "Akka.TestKit.TestScheduler, Akka.TestKit"
    akka.test.single-expect-default = 4m
    akka.test.default-timeout = 4m
    akka.loglevel = OFF
    """)
{
    private static readonly SolvingOptions Solving = new() { Workers = 3, Dispatcher = Dispatchers.DefaultDispatcherId };

    private readonly ClusterStatus status = new();

    [Fact]
    public async Task A_window_goes_to_a_machine_once_however_many_workers_and_steps_it_has()
    {
        const int Steps = 5;
        var solve = new RecordingSolve(records: 2048, fields: 200, directions: 256, Steps);
        var coordinator = await BorrowAsync(Lender());

        var report = await coordinator.Ask<SolveReport>(new NextJob(() => solve), RunningTool.Eventually);

        Assert.Equal(new SolveReport(0, null), report);
        Assert.Equal(solve.DigestsAlone(), solve.Digests);
        Assert.Equal(Steps, status.Sweeps);
        long masses = solve.Masses.Length * sizeof(float), points = solve.Problem.Points.Length * sizeof(float);
        Assert.InRange(status.BytesSent - points - (Steps * masses), 0, 1000);
        Assert.InRange(status.BytesReceived - (Steps * solve.Problem.ShardCount * masses), 0, 5000);
    }

    [Fact]
    public async Task A_machine_that_falls_silent_is_given_up_and_the_solve_ends_without_it()
    {
        var machine = CreateTestProbe();
        var solve = new RecordingSolve(records: 1024, fields: 4, directions: 128, steps: 3);
        var solving = (await BorrowFromProbeAsync(machine)).Ask<SolveReport>(new NextJob(() => solve), RunningTool.Eventually);
        await machine.ExpectMsgAsync<Piece>();

        for (int beat = 0; beat <= Conversation.MostSilentBeats; beat++)
        {
            ((TestScheduler)Sys.Scheduler).Advance(Conversation.Beat);
        }

        Assert.Equal(new SolveReport(1, null), await solving);
        Assert.Equal(solve.DigestsAlone(), solve.Digests);
        Assert.Equal(0, status.BorrowedWorkers);
    }

    [Fact]
    public async Task An_answer_of_the_wrong_length_ends_the_link_and_never_reaches_the_solve()
    {
        var machine = CreateTestProbe();
        var solve = new RecordingSolve(records: 128, fields: 4, directions: 128, steps: 3);
        var solving = (await BorrowFromProbeAsync(machine)).Ask<SolveReport>(new NextJob(() => solve), RunningTool.Eventually);
        var stream = new PieceStream(machine.Reply);
        var request = stream.Take(await machine.ExpectMsgAsync<Piece>())!;
        using var partial = new PartialGradient(0, 2 * SlicedProblem.Lanes);
        partial.Values.Clear();

        stream.Send(request with { Message = new Swept(((Sweep)request.Message).Ticket, [partial]) });

        await machine.ExpectMsgAsync(new Goodbye("an answer does not fit its request"));
        Assert.Equal(new SolveReport(1, null), await solving);
        Assert.Equal(solve.DigestsAlone(), solve.Digests);
    }

    [Fact]
    public async Task A_stage_of_another_version_is_turned_away_in_words()
    {
        Lender().Tell(new Hello("0.0.1"), TestActor);

        Assert.Contains($"it runs version {Hello.Current.Version}", (await ExpectMsgAsync<Goodbye>()).Reason);
    }

    private IActorRef Lender() => Sys.ActorOf(Props.Create<Lender>(Solving, new ClusterStatus(), NullLogger.Instance));

    private async Task<IActorRef> BorrowFromProbeAsync(TestProbe machine)
    {
        var borrowing = BorrowAsync(machine.Ref);
        await machine.ExpectMsgAsync(Hello.Current);
        machine.Reply(new Welcome(1));
        return await borrowing;
    }

    /// <summary>A coordinator whose pool has the machine's workers, and none of its own.</summary>
    private async Task<IActorRef> BorrowAsync(IActorRef lender)
    {
        var pool = Sys.ActorOf(WorkerPool.PropsFor(Solving with { Workers = 0 }));
        var borrower = CreateTestProbe();
        await borrower.ChildActorOfAsync(Props.Create<RemoteWorker>(Sys.ActorSelection(lender.Path), "the machine", pool, status, NullLogger.Instance));
        await borrower.ExpectMsgAsync<Borrower.Settled>();
        return Sys.ActorOf(Coordinator.PropsFor(pool, Solving));
    }
}
