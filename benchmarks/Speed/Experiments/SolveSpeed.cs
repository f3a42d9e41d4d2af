using System.Diagnostics;
using Akka.Actor;
using MathNet.Numerics.Statistics;
using WfStream.Actors.Solving;
using WfStream.Solvers;
using WfStream.Solvers.Filtering;
using WfStream.Solvers.Slicing;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Times one window's SlicedWF at α = 0.1, from its rows to its scores, with and without actors.</summary>
internal static class SolveSpeed
{
    private static readonly FilterOptions Options = new() { Alpha = 0.1 };

    public static async Task TwoWorkersAsync(Bench bench)
    {
        var readings = new Readings(bench.Sized(50_000), Fields: 50);
        Window alone = new(readings, workers: 1), shared = new(readings, workers: 2);
        await using Actors one = new(workers: 1), other = new(workers: 1), two = new(workers: 2);

        // Two windows that share nothing but the machine show how much its second core can give.
        double[] ms = await InTurnAsync(
            warmUp: 1,
            bench.Sized(9),
            () => one.SolveAsync(alone),
            () => two.SolveAsync(shared),
            () => Task.WhenAll(one.SolveAsync(alone), other.SolveAsync(alone)));
        Console.WriteLine($"  {readings.Count:N0} × 50: one worker {ms[0]:N0} ms, two {ms[1]:N0} ms: {ms[0] / ms[1]:F2}×");
        Console.WriteLine($"  two such windows side by side, one worker each: {2 * ms[0] / ms[2]:F2}×");
    }

    public static async Task ThroughActorsAsync(Bench bench)
    {
        var window = new Window(new Readings(1000), workers: 1);
        await using var actors = new Actors(workers: 1);
        double[] ms = await InTurnAsync(warmUp: 50, bench.Sized(150), window.SolveDirectly, () => actors.SolveAsync(window));
        Console.WriteLine($"  1,000 × 10: library {ms[0]:F2} ms, coordinator and one worker {ms[1]:F2} ms: "
            + $"{100 * ((ms[1] / ms[0]) - 1):+0;-0}%");
    }

    /// <summary>Median milliseconds. Taking turns gives all the same noise.</summary>
    private static async Task<double[]> InTurnAsync(int warmUp, int rounds, params Func<Task>[] work)
    {
        var times = Array.ConvertAll(work, _ => new List<double>());
        for (int turn = 0; turn < work.Length * (warmUp + rounds); turn++)
        {
            long start = Stopwatch.GetTimestamp();
            await work[turn % work.Length]();
            times[turn % work.Length].Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return Array.ConvertAll(times, each => each.Skip(warmUp).Median());
    }

    private sealed class Window(Readings readings, int workers) : ISolveJob
    {
        private readonly double[] rows = [.. readings.Rows().SelectMany(row => row)];

        public IEnumerable<SlicedSolve> Solves() => new FilterRun(rows, readings.Fields, Options with { Threads = workers }).Solves();

        public object Finish(SolveReport report) => report.Failure is null ? report : throw report.Failure;

        public Task<FilterResult> SolveDirectly() => Task.FromResult(WassersteinFilter.Filter(rows, readings.Fields, Options));
    }

    private sealed class Actors : IAsyncDisposable
    {
        private readonly ActorSystem system;
        private readonly IActorRef coordinator;

        public Actors(int workers)
        {
            var options = new SolvingOptions { Workers = workers };
            system = ActorSystem.Create("speed", options.DispatcherConfig.WithFallback("akka.loglevel = ERROR"));
            coordinator = system.ActorOf(Coordinator.PropsFor(system.ActorOf(WorkerPool.PropsFor(options)), options));
        }

        public Task<SolveReport> SolveAsync(Window window) =>
            coordinator.Ask<SolveReport>(new NextJob(() => window), Timeout.InfiniteTimeSpan);

        public async ValueTask DisposeAsync() => await system.Terminate();
    }
}
