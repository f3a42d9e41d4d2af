using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Times <c>wfstream clean</c> as a whole process.</summary>
internal static class FileSpeed
{
    public static async Task BesideForestAsync(Bench bench)
    {
        await CompareAsync(bench, bench.Plain, ("one stream", []));
        await CompareAsync(
            bench,
            bench.Plain with { Groups = 1000, Wanders = true },
            ("1,000 wandering devices, found by the tool", []),
            ("1,000 wandering devices, with --group-by", ["--group-by", "device"]));
    }

    /// <summary>The peer runs once, since it takes far longer and varies less.</summary>
    private static async Task CompareAsync(Bench bench, Readings readings, params (string Name, string[] Flags)[] ways)
    {
        double theirs = await bench.CleanSecondsAsync(bench.FilePeer, readings);
        foreach (var (name, flags) in ways)
        {
            double ours = await bench.MedianAsync(runs: 5, () => bench.CleanSecondsAsync(bench.Tool, readings, flags));
            Console.WriteLine($"  {name}: {Spell(ours)}, the peer {Spell(theirs)}: {theirs / ours:F1}×");
        }

        string Spell(double seconds) => $"{readings.Count / seconds:N0} rows/s ({seconds:F2} s)";
    }
}
