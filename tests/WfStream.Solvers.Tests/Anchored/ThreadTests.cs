using WfStream.Solvers.Anchored;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Tests.Anchored;

public sealed class ThreadTests
{
    private const int Window = 2000;

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(200)]
    public void Verdicts_and_state_are_the_same_on_one_thread_and_on_many(int size)
    {
        var feed = new Feed(size);
        var rows = feed.Readings(10 * Window);
        feed.Spoil(rows, 0.01, row => row[feed.Random.Next(Feed.Fields)] = -9999);
        feed.Spoil(rows, 0.01, row => (row[0], row[4]) = (row[0] + 30, row[4] + 40));
        feed.Spoil(rows, 0.05, row => row[2] += 4, first: 7 * Window);
        rows.Spoil((9 * Window).., row => row[3] += 12);
        string[]? devices = size == 1 ? null : [.. Enumerable.Range(0, rows.Length).Select(row => $"d{row % size}")];

        var (alone, together) = (Clean(threads: 1), Clean(threads: 64));

        Assert.True(Cores.PartsFor(Window * Feed.Fields, threads: 64) > 2);
        Assert.True(alone.Run.Checks.Length > 1 && alone.Run.RegimeChanges.Length > 0);
        Assert.Equal(alone.Run.Scores, together.Run.Scores);
        Assert.Equal(alone.Run.Rejected.Select(alone.Run.Blame), together.Run.Rejected.Select(together.Run.Blame));
        Assert.Equal(alone.State, together.State);

        (Run Run, Dictionary<string, byte[]> State) Clean(int threads)
        {
            var (filter, state) = (new AnchoredFilter(Feed.Fields, new() { Threads = threads }), new Dictionary<string, byte[]>());
            var run = filter.Run(rows, devices, times: null, Window);
            filter.StoreIn(state);
            return (run, state);
        }
    }

    [Fact]
    public void Every_part_is_done_once_before_a_failure_is_thrown()
    {
        var done = new int[50];

        Assert.Throws<InvalidDataException>(() => Cores.Run(done.Length, part =>
            done[part] += part == 7 ? throw new InvalidDataException() : 1));

        Assert.Equal(Enumerable.Range(0, done.Length).Select(part => part == 7 ? 0 : 1), done);
    }
}
