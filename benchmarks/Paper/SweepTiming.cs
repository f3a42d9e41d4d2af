using System.Runtime.Intrinsics;

namespace WfStream.Paper;

/// <summary>CPU nanoseconds for each record and direction, of the sweep kernel and of its loads and stores alone, and the vector width in use.</summary>
internal sealed record SweepTiming(double Sweep, double LoadAndStore)
{
    private const int Rounds = 9;
    private const int VisitsPerRound = 5_000_000;

    public int Bits { get; } = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    /// <summary>The two take turns, and each counts its best round, so that other work on the machine affects them alike.</summary>
    public static SweepTiming Measure(int records)
    {
        using var workload = new SweepWorkload(records);
        var visits = records * SweepWorkload.Directions;
        var rounds = Enumerable.Range(0, Rounds).Select(_ => (Sweep: Time(workload.Sweep, visits), Floor: Time(workload.LoadAndStore, visits))).ToArray();
        return new SweepTiming(rounds.Min(round => round.Sweep), rounds.Min(round => round.Floor));
    }

    private static double Time(Action pass, int visits)
    {
        var passes = Math.Max(1, VisitsPerRound / visits);
        var before = Environment.CpuUsage.TotalTime;
        for (var done = 0; done < passes; done++)
        {
            pass();
        }

        return (Environment.CpuUsage.TotalTime - before).TotalNanoseconds / passes / visits;
    }
}
