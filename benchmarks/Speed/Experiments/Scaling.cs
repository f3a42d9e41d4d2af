using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>What the default mode costs with ten times as much of one thing.</summary>
internal static class Scaling
{
    public static async Task TenTimesAsync(Bench bench)
    {
        var readings = bench.Plain;
        double plain = await SecondsAsync(readings);
        var longer = readings with { Count = 10 * readings.Count };
        Report($"records, {readings.Count:N0} to {longer.Count:N0}", plain, await bench.CleanSecondsAsync(bench.Tool, longer));
        Report("window, 1,000 to 10,000", plain, await SecondsAsync(readings, "--window", "10000"));
        Report("window, 1,000 to 100,000", plain, await SecondsAsync(readings, "--window", "100000"));
        Report("fields, 10 to 100", plain, await SecondsAsync(readings with { Fields = 100 }));
        Report(
            "groups, 10 to 100",
            await SecondsAsync(readings with { Groups = 10 }, "--group-by", "device"),
            await SecondsAsync(readings with { Groups = 100 }, "--group-by", "device"));
        int each = bench.Sized(Topic.PartitionHolds);
        Report(
            "partitions, 8 to 80",
            await TopicSpeed.StageSecondsAsync(bench, partitions: 8, each),
            await TopicSpeed.StageSecondsAsync(bench, partitions: 80, each / 10));

        Task<double> SecondsAsync(Readings file, params string[] flags) =>
            bench.MedianAsync(runs: 3, () => bench.CleanSecondsAsync(bench.Tool, file, flags));
    }

    private static void Report(string change, double before, double after) =>
        Console.WriteLine($"  {change}: {before:F2} s to {after:F2} s: {after / before:F1}×");
}
