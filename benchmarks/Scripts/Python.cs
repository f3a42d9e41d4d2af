using System.Diagnostics;

namespace WfStream.Scripts;

/// <summary>Starts the scripts in the folder python, on one thread.</summary>
internal static class Python
{
    private static readonly string[] ThreadLimits = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

    /// <summary>The command of a script. The variable PYTHON may name the interpreter.</summary>
    public static string[] Command(string script) =>
        [Environment.GetEnvironmentVariable("PYTHON") ?? "python3", Checkout.PathOf("benchmarks", "python", script)];

    /// <summary>How to start any command, so that a script's numerical libraries keep to one thread.</summary>
    public static ProcessStartInfo OnOneThread(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..]);
        Array.ForEach(ThreadLimits, limit => start.Environment[limit] = "1");
        return start;
    }
}
