using Akka.Actor;
using WfStream.Actors.Events;
using WfStream.Actors.Solving;
using WfStream.Actors.Tests.Simulated;
using WfStream.Solvers;
using WfStream.Solvers.Slicing;
using Xunit.Abstractions;

namespace WfStream.Actors.Tests.Solving;

public sealed class WorkerFaultTests(ITestOutputHelper output) : PipelineKit(output)
{
    private static readonly double[][] Window = Rows.Normal(2100, seed: 5).WithErrorCodes();

    private static readonly FilterResult Expected = WassersteinFilter.Filter(Window, new FilterOptions { Alpha = 0.1 });

    private delegate bool Interference(Sweep sweep, IActorRef coordinator);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(7)]
    public async Task Any_number_of_workers_gives_the_library_s_scores_bit_for_bit(int workers)
    {
        var shards = new System.Collections.Concurrent.ConcurrentBag<int>();

        var sink = await SolveAsync(workers, (sweep, _) =>
        {
            sweep.Shards.ToList().ForEach(shards.Add);
            return false;
        });

        Assert.True(shards.Distinct().Count() >= 3, "The window is too small to be sharded.");
        Assert.Equal(Expected.Scores, sink.Verdicts.Select(verdict => verdict.Score));
        Assert.Empty(sink.Events<Degraded>());
    }

    [Fact]
    public async Task The_default_mode_gives_the_same_scores_with_one_worker_and_with_three()
    {
        var records = Rows.Normal(3000, seed: 1).Concat(Rows.Normal(2000, seed: 2).WithErrorCodes()).Records();

        var one = await CleanAsync(Auto(1000) with { Solving = Sharded with { Workers = 1 } }, records);
        var three = await CleanAsync(Auto(1000) with { Solving = Sharded with { Workers = 3 } }, records);

        Assert.Contains(one.Events<WindowCleaned>(), summary => summary.Steps > 0);
        Assert.Equal(one.Verdicts.Select(verdict => verdict.Score), three.Verdicts.Select(verdict => verdict.Score));
    }

    [Fact]
    public async Task A_worker_that_crashes_in_mid_solve_has_its_shards_recomputed()
    {
        int crashes = 0;

        var sink = await SolveAsync(3, (sweep, _) => sweep.Step == 9 && Interlocked.Increment(ref crashes) == 1 ? throw new InvalidOperationException() : false);

        AssertRecovered(sink);
    }

    [Fact]
    public async Task A_worker_that_goes_silent_has_its_shards_recomputed_and_its_late_reply_is_ignored()
    {
        Sweep? swallowed = null;
        var silent = new TaskCompletionSource();
        var solving = SolveAsync(3, (sweep, coordinator) =>
        {
            if (sweep.Step == 9 && Interlocked.CompareExchange(ref swallowed, sweep, null) is null)
            {
                silent.SetResult();
                return true;
            }

            // Nonsense under the old ticket arrives just before the answer that replaces it.
            if (sweep.Step == 9 && swallowed!.Shards.Intersect(sweep.Shards).Any())
            {
                coordinator.Tell(new Swept(swallowed.Ticket, [.. swallowed.Shards.Select(shard => Nonsense(shard, sweep))]));
            }

            return false;
        });

        await silent.Task.WaitAsync(Eventually);
        AssertRecovered(await AdvanceUntil(solving, TimeSpan.FromSeconds(5)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public async Task When_every_worker_keeps_crashing_the_coordinator_finishes_by_itself(int workers) =>
        AssertRecovered(await SolveAsync(workers, (sweep, _) => sweep.Step == 3 ? throw new InvalidOperationException() : false));

    [Fact]
    public async Task A_job_that_fails_is_tried_again_and_then_finished_with_its_failure()
    {
        var coordinator = Sys.ActorOf(Coordinator.PropsFor(Sys.ActorOf(WorkerPool.PropsFor(Sharded)), Sharded));
        var (flaky, broken) = (new FailingJob(failures: 2), new FailingJob(failures: 99));

        Assert.Null((await coordinator.Ask<SolveReport>(new NextJob(() => flaky), Eventually)).Failure);
        Assert.IsType<ArithmeticException>((await coordinator.Ask<SolveReport>(new NextJob(() => broken), Eventually)).Failure);
        Assert.Equal((3, 3), (flaky.Attempts, broken.Attempts));
    }

    [Fact]
    public async Task A_job_that_cannot_begin_fails_alone()
    {
        var coordinator = Sys.ActorOf(Coordinator.PropsFor(Sys.ActorOf(WorkerPool.PropsFor(Sharded)), Sharded));

        var first = coordinator.Ask<SolveReport>(new NextJob(() => throw new InvalidDataException()), Eventually);
        var second = coordinator.Ask<SolveReport>(new NextJob(() => new FailingJob(failures: 0)), Eventually);

        await Assert.ThrowsAsync<InvalidDataException>(() => first);
        Assert.Null((await second).Failure);
    }

    private static PartialGradient Nonsense(int shard, Sweep sweep)
    {
        var partial = new PartialGradient(shard, sweep.Masses.Length + SlicedProblem.Lanes);
        partial.Values.Fill(float.NaN);
        return partial;
    }

    private static void AssertRecovered(MemorySink sink)
    {
        Assert.Equal(Expected.Scores, sink.Verdicts.Select(verdict => verdict.Score));
        Assert.Equal(DegradedCauses.WorkerLost, Assert.Single(sink.Events<Degraded>()).Cause);
    }

    private Task<MemorySink> SolveAsync(int workers, Interference interfere) => CleanAsync(
        Trim(Window.Length, 0.1) with { Solving = Sharded with { Workers = workers, Worker = Props.Create(() => new FaultyWorker(interfere)) } },
        Window.Records());

    /// <summary>Passes requests on to a real worker, unless the interference throws or takes them.</summary>
    private sealed class FaultyWorker : ReceiveActor
    {
        public FaultyWorker(Interference interfere)
        {
            var worker = Context.ActorOf<ProjectionWorker>();
            Receive<IWorkerMessage>(message =>
            {
                if (message is not Sweep sweep || !interfere(sweep, Sender))
                {
                    worker.Forward(message);
                }
            });
        }
    }

    private sealed class FailingJob(int failures) : ISolveJob
    {
        public int Attempts { get; private set; }

        public IEnumerable<SlicedSolve> Solves() => ++Attempts <= failures ? throw new ArithmeticException() : [];

        public object Finish(SolveReport report) => report;
    }
}
