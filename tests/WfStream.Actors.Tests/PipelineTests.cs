using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Sources;
using WfStream.Actors.Tests.Simulated;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;
using Xunit.Abstractions;

namespace WfStream.Actors.Tests;

public sealed class PipelineTests(ITestOutputHelper output) : PipelineKit(output)
{
    private readonly MemorySource source = new();

    [Theory]
    [InlineData(0.29, 100, 29)]
    [InlineData(0.07, 100, 7)]
    [InlineData(0.57, 100, 57)]
    [InlineData(0.1, 19, 1)]
    [InlineData(0.5, 2, 1)]
    [InlineData(0.9, 1, 0)]
    [InlineData(0, 50, 0)]
    public async Task A_given_alpha_rejects_exactly_its_floor_from_each_window(double alpha, int window, int rejected)
    {
        var sink = await CleanAsync(Trim(window, alpha), Rows.Normal(3 * window, seed: 1).Records());

        Assert.Equal([rejected, rejected, rejected], sink.Events<WindowCleaned>().Select(summary => summary.Rejected));
    }

    [Fact]
    public async Task Identical_records_are_cut_by_count_or_in_auto_left_alone()
    {
        var same = Enumerable.Repeat<double[]>([1, 2, 3], 300).Records();

        Assert.Equal(30, (await CleanAsync(Trim(100, 0.1), same)).Verdicts.Count(verdict => verdict.IsRejected));
        Assert.DoesNotContain((await CleanAsync(Auto(100), same)).Verdicts, verdict => verdict.IsRejected);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_empty_source_ends_with_no_window(bool isFinite) =>
        Assert.Empty((await CleanAsync(Auto(10) with { IsFinite = isFinite }, [])).Windows);

    [Fact]
    public async Task A_tombstone_passes_and_a_bad_message_is_rejected_without_stopping_its_partition()
    {
        InputRecord[] records = [new(0, [1], default, IsTombstone: true), new(0, null, new byte[5]), .. Rows.Normal(10, seed: 1).Records()];

        var verdicts = (await CleanAsync(Trim(2, 0), records)).Verdicts;

        Assert.Equal((false, Reasons.Tombstone), (verdicts[0].IsRejected, verdicts[0].Reason));
        Assert.Equal((true, Reasons.Undecodable, "short"), (verdicts[1].IsRejected, verdicts[1].Reason, verdicts[1].Explanation!.Detail));
        Assert.Equal(10, verdicts.Skip(2).Count(verdict => !verdict.IsRejected));
    }

    [Fact]
    public async Task An_idle_topic_is_flushed_by_the_clock()
    {
        var sink = new MemorySink();
        _ = Start(Auto(1000) with { Windows = new() { Age = TimeSpan.FromSeconds(5) } }, source, sink);

        await source.Grant().WriteAsync(Rows.Normal(7, seed: 1).Records());
        var flushed = (await AdvanceUntil(sink.NextAsync(), TimeSpan.FromSeconds(1))).Window;

        Assert.Equal((7, WindowClose.Age), (flushed.Records.Length, flushed.ClosedBy));
    }

    [Fact]
    public async Task A_drain_publishes_every_partition_s_open_window_in_order()
    {
        var sink = new MemorySink();
        var running = Start(Trim(100, 0.1), source, sink);
        var feeds = Enumerable.Range(0, 4).Select(partition => source.Grant(partition)).ToList();

        await Task.WhenAll(feeds.Select((feed, seed) => feed.WriteAsync(Rows.Normal(530, seed).Records())));
        feeds.ForEach(feed => feed.End());
        source.End();
        await running;

        var partitions = sink.Windows.GroupBy(window => window.Window.Partition, window => window.Window.NextOffset).ToList();
        Assert.Equal(4, partitions.Count);
        Assert.All(partitions, offsets => Assert.Equal([100, 200, 300, 400, 500, 530], offsets));
    }

    [Fact]
    public async Task A_slow_sink_holds_the_source_back_and_loses_nothing()
    {
        var gate = new TaskCompletionSource();
        var sink = new MemorySink { Gate = gate.Task };
        var running = Start(Trim(10, 0), source, sink);
        var feed = source.Grant();

        // The sink's own batch, the batch that waits for it, and a window in each stage.
        const int MostAhead = (2 * 32) + 10;
        for (int window = 0; window < 300; window++)
        {
            var write = feed.WriteAsync(Rows.Normal(10, window).Records());
            if (!gate.Task.IsCompleted && await Task.WhenAny(write, Task.Delay(300)) != write)
            {
                Assert.InRange(window, 1, MostAhead);
                gate.SetResult();
            }

            await write;
        }

        Assert.True(gate.Task.IsCompleted, "The source was never held back.");
        feed.End();
        source.End();
        await running;
        Assert.Equal(Enumerable.Range(0, 3000).Select(offset => (long)offset), sink.Offsets);
    }

    [Fact]
    public async Task A_revoked_lease_drops_its_open_window_and_its_successor_starts_again()
    {
        var sink = new MemorySink();
        var running = Start(Trim(100, 0.1), source, sink);
        using var revocation = new CancellationTokenSource();
        await source.Grant(revoked: revocation.Token).WriteAsync(Rows.Normal(150, seed: 1).Records());
        await sink.NextAsync();

        await revocation.CancelAsync();
        var successor = source.Grant();
        await successor.WriteAsync(Rows.Normal(20, seed: 2).Records());
        successor.End();
        source.End();
        await running;

        Assert.Equal([100, 20], sink.Windows.Select(window => window.Window.Records.Length));
    }

    [Fact]
    public async Task A_source_s_failure_comes_out_as_itself()
    {
        var running = Start(Auto(10), source, new MemorySink());

        source.Grant().End(new StageException("The topic was deleted."));

        Assert.Equal("The topic was deleted.", (await Assert.ThrowsAsync<StageException>(() => running)).Message);
    }

    [Fact]
    public async Task A_sink_s_failure_comes_out_as_itself()
    {
        var running = Start(Auto(10), source, new MemorySink { Gate = Task.FromException(new IOException("The disk is full.")) });

        await source.Grant().WriteAsync(Rows.Normal(10, seed: 1).Records());

        Assert.Equal("The disk is full.", (await Assert.ThrowsAsync<IOException>(() => running)).Message);
    }

    [Fact]
    public async Task A_finite_source_closes_its_incidents_at_the_end_and_stores_nothing()
    {
        double[][] rows = [.. Rows.Normal(2000, seed: 1), .. Rows.Normal(500, seed: 2).WithErrorCodes()];

        var sink = await CleanAsync(Auto(500) with { IsFinite = true, StoresState = false }, rows.Records());

        Assert.Equal(5, sink.Windows.Count);
        Assert.Equal(Assert.Single(sink.Events<IncidentOpened>()).Incident.Id, Assert.Single(sink.Events<IncidentClosed>()).Incident.Id);
        Assert.IsType<WindowCleaned>(sink.Windows[^1].Events[^1]);
        Assert.Empty(sink.State());
    }
}
