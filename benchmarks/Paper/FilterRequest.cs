using System.Diagnostics;
using System.Runtime.InteropServices;
using WfStream.Solvers;

namespace WfStream.Paper;

/// <summary>One call of the library.</summary>
/// <param name="Path">A file of doubles, row after row.</param>
/// <param name="Fields">How many make a row.</param>
/// <param name="Options">The filter's settings.</param>
internal sealed record FilterRequest(string Path, int Fields, FilterOptions Options)
{
    public FilterReply Run()
    {
        using var file = File.OpenRead(Path);
        var values = new double[file.Length / sizeof(double)];
        file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));

        var before = Environment.CpuUsage.TotalTime;
        var result = WassersteinFilter.Filter(values, Fields, Options);
        var spent = Environment.CpuUsage.TotalTime - before;
        using var process = Process.GetCurrentProcess();
        return new FilterReply(result, spent.TotalSeconds, process.PeakWorkingSet64);
    }
}

/// <summary>A call's result, its CPU time, and the most memory that this process has held so far.</summary>
internal sealed record FilterReply(FilterResult Result, double Seconds, long PeakBytes);
