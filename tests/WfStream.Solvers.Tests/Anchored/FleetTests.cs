using WfStream.Solvers.Anchored;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Solvers.Tests.Anchored;

public sealed class FleetTests
{
    private readonly Feed feed = new(13);

    [Theory]
    [InlineData(4, 1000)]
    [InlineData(4, 10)]
    [InlineData(100, 100)]
    public void One_device_that_leaves_its_fleet_is_rejected_until_it_is_back(int size, int window)
    {
        var (rows, devices) = Fleet(size, 8000);
        int[] bad = [.. Enumerable.Range(4000, 3000).Where(row => row % size == 2)];
        Array.ForEach(bad, row => rows[row][1] += 15);

        var run = rows.CleanedAs(devices, window);

        Assert.Equal(bad, run.Rejected);
        Assert.Equal("fleet", run.Check(bad[^1]));
    }

    [Theory]
    [InlineData(4, 1000)]
    [InlineData(100, 100)]
    public void A_fleet_that_moves_together_loses_nothing(int size, int window)
    {
        var (rows, devices) = Fleet(size, 8000);
        rows.Spoil(5000.., row => row[1] += 15);

        var run = rows.CleanedAs(devices, window);

        Assert.Empty(run.Rejected);
        Assert.NotEmpty(run.RegimeChanges);
    }

    [Fact]
    public void A_whole_fleet_in_a_wrong_unit_is_no_regime_change_however_few_values_each_device_has_sent()
    {
        var (rows, devices) = Fleet(40, 8000);
        var bad = rows.Spoil(5880.., row => row[1] *= 1000);

        var run = rows.CleanedAs(devices);

        Assert.Equal(bad, run.Rejected);
        Assert.Empty(run.RegimeChanges);
    }

    [Fact]
    public void A_device_that_is_repaired_and_joins_its_fleet_is_kept()
    {
        var (rows, devices) = Fleet(4, 8000);
        Array.ForEach([.. Enumerable.Range(0, 1300)], turn => rows[(4 * turn) + 2][1] += 7);

        Assert.Empty(rows.CleanedAs(devices).Rejected);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(10)]
    public void A_new_device_of_another_kind_loses_nothing(int window)
    {
        var (rows, devices) = Fleet(10, 6000);
        foreach (var row in Enumerable.Range(300, 300).Select(turn => 10 * turn))
        {
            (rows[row], devices[row]) = ([220 + feed.Noise(), 3 + (0.1 * feed.Noise())], "oven");
        }

        Assert.Empty(rows.CleanedAs(devices, window).Rejected);
    }

    [Theory]
    [InlineData("error-code", 0, 65535)]
    [InlineData("wrong-unit", 1000, 0)]
    public void A_new_device_is_judged_by_its_fleet(string check, double factor, double offset)
    {
        var (rows, devices) = Fleet(10, 6000);
        int[] bad = [.. Enumerable.Range(300, 300).Select(turn => 10 * turn)];
        Array.ForEach(bad, row => (rows[row][0], devices[row]) = ((rows[row][0] * factor) + offset, "new"));

        var run = rows.CleanedAs(devices);

        Assert.Equal(bad, run.Rejected);
        Assert.Equal([check], run.Checks);
    }

    [Fact]
    public void A_crowd_shows_in_the_residuals_of_unlike_devices()
    {
        var rows = feed.Readings(8000);
        string[] devices = [.. Enumerable.Range(0, rows.Length).Select(row => $"d{row % 10}")];
        var bad = feed.Spoil(rows, 0.1, row => row[1] += 2.5, first: 7000);
        var levels = Feed.Rows(10, _ => [.. Enumerable.Range(0, Feed.Fields).Select(_ => 20 * feed.Noise())]);
        rows = [.. rows.Select((row, index) => row.Zip(levels[index % 10], (value, level) => value + level).ToArray())];

        rows.CleanedAs(devices).AssertCatches(bad, 0.9);
    }

    [Theory]
    [InlineData(200, 100, 1000)]
    [InlineData(200, 100, 150)]
    [InlineData(3, 20, 1000)]
    public void A_fleet_that_is_restored_and_evicted_gives_the_same_verdicts(int size, int window, int mostDevices)
    {
        var (rows, devices) = Fleet(size, 60 * window);
        devices = [.. devices.Select((name, row) => row % 2 == 0 ? $"often {row % 7}" : name)];
        feed.Spoil(rows, 0.02, row => row[0] += 9, first: 30 * window);
        rows.Spoil((40 * window)..(50 * window), row => row[1] *= 1000);
        Dictionary<string, byte[]> stored = [];

        var unbroken = Scores(filter => filter);
        var restored = Scores(filter =>
        {
            filter.StoreIn(stored);
            return feed.Random.Next(4) == 0 ? AnchoredFilter.Restore(2, null, stored) : filter;
        });

        Assert.Contains(unbroken, score => score > 1);
        Assert.Equal(unbroken, restored);

        List<double> Scores(Func<AnchoredFilter, AnchoredFilter> afterWindow)
        {
            var (filter, scores) = (new AnchoredFilter(2), new List<double>());
            foreach (var (chunk, names) in rows.Chunk(window).Zip(devices.Chunk(window)))
            {
                scores.AddRange(filter.Run(chunk, names, null, window).Scores);
                filter.Corrections.Forget([.. filter.Fleet.Latest.Skip(mostDevices / 2).Select(device => device.Name)]);
                filter = afterWindow(filter);
            }

            return scores;
        }
    }

    [Fact]
    public void A_large_fleet_writes_state_in_proportion_to_its_records()
    {
        var (rows, devices) = Fleet(1000, 60_000);
        var filter = new AnchoredFilter(2);
        filter.Run(rows[..40_000], devices, null, 1000);
        filter.TakeChanges();
        long written = 0;
        for (var start = 40_000; start < rows.Length; start += 1000)
        {
            filter.Run(rows[start..(start + 1000)], devices, null, 1000);
            written += filter.TakeChanges().Sum(change => change.Bytes?.Length ?? 0);
        }

        // To store each device with each of its records would take this much.
        Assert.InRange(written, 1, 20_000 * 2 * SeriesProfile.StoredBytes / 8);
    }

    /// <summary>Devices that report in turn, at levels of their own, and follow one cycle.</summary>
    private (double[][] Rows, string[] Devices) Fleet(int size, int count)
    {
        var levels = Feed.Rows(size, _ => [50 + feed.Noise(), 50 + feed.Noise()]);
        var rows = Feed.Rows(count, row => Array.ConvertAll(
            levels[row % size], level => Math.Round(level + (3 * Math.Sin(row / size / 40.0)) + (0.2 * feed.Noise()), 2)));
        return (rows, [.. Enumerable.Range(0, count).Select(row => $"d{row % size}")]);
    }
}
