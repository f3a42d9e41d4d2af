using System.Diagnostics;
using WfStream.Scripts;
using WfStream.Speed.Rigs;

namespace WfStream.Speed.Experiments;

/// <summary>Times the tool as <c>dotnet tool install</c> gives it, beside the published one.</summary>
internal static class Installed
{
    public static async Task CompareAsync(Bench bench)
    {
        var (packages, tools) = (bench.PathOf("packages"), bench.PathOf("tools"));
        await DotnetAsync("pack", Checkout.PathOf("src", "WfStream.Host"), "-c", "Release", "-o", packages, "-nodeReuse:false");
        await DotnetAsync("tool", "install", "wfstream", "--tool-path", tools, "--source", packages);
        var installed = new Tool(Path.Combine(tools, "wfstream"));
        foreach (var readings in new[] { bench.Plain, new Readings(10) })
        {
            double[] seconds = await bench.InTurnAsync(
                runs: 9, () => bench.CleanSecondsAsync(installed, readings), () => bench.CleanSecondsAsync(bench.Tool, readings));
            Console.WriteLine($"  clean on {readings.Count:N0} records: installed {seconds[0]:F2} s, "
                + $"published {seconds[1]:F2} s: {(seconds[0] / seconds[1]) - 1:+0%;-0%}");
        }
    }

    private static async Task DotnetAsync(params string[] arguments)
    {
        // Its errors are on standard output, which a Child drops.
        using var dotnet = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        string said = await dotnet.StandardOutput.ReadToEndAsync();
        await dotnet.WaitForExitAsync();
        if (dotnet.ExitCode != 0)
        {
            throw new InvalidDataException($"dotnet {arguments[0]} failed:\n{said}");
        }
    }
}
