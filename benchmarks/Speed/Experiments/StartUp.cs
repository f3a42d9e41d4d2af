using System.Text.RegularExpressions;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>How long a user waits for the first result.</summary>
internal static partial class StartUp
{
    public static async Task TenRecordsAsync(Bench bench)
    {
        double clean = await bench.MedianAsync(runs: 7, () => bench.CleanSecondsAsync(bench.Tool, new Readings(10)));
        Console.WriteLine($"  wfstream clean: {clean:F2} s");
        double run = await TopicSpeed.StageSecondsAsync(bench, partitions: 1, each: 10);
        Console.WriteLine($"  wfstream run --until-end: {run:F2} s");
    }

    public static async Task FirstIncidentAsync(Bench bench)
    {
        double seconds = await bench.MedianAsync(runs: 3, async () =>
        {
            using var demo = bench.Tool.Start("demo");
            return await demo.SecondsUntilAsync(IncidentOpened().IsMatch);
        });
        Console.WriteLine($"  from the start of wfstream demo to its first incident: {seconds:F1} s");
    }

    [GeneratedRegex(@"Incident \w+ opened")]
    private static partial Regex IncidentOpened();
}
