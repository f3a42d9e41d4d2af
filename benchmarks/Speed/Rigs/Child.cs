using System.Diagnostics;
using System.Text;
using System.Threading.Channels;
using WfStream.Scripts;

namespace WfStream.Speed.Rigs;

/// <summary>A process under measurement. Its output is read and dropped, and its log is kept.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(50);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Channel<(string Text, TimeSpan At)> lines = Channel.CreateUnbounded<(string, TimeSpan)>();
    private readonly Process process;
    private readonly Task<string> log;

    public Child(params string[] command)
    {
        var start = Python.OnOneThread(command);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start)!;
        log = ReadLogAsync(process.StandardError);
        _ = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
    }

    public StreamWriter Input => process.StandardInput;

    public bool HasExited => process.HasExited;

    public long ResidentMebibytes
    {
        get
        {
            process.Refresh();
            return process.WorkingSet64 >> 20;
        }
    }

    /// <summary>The time from its start to its end.</summary>
    public async Task<double> SecondsAsync()
    {
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidDataException($"{process.StartInfo.FileName} ended with {process.ExitCode}:\n{await log}");
    }

    /// <summary>The time from its start to the first such line of its log.</summary>
    public async Task<double> SecondsUntilAsync(Func<string, bool> isWanted)
    {
        await foreach (var (text, at) in lines.Reader.ReadAllAsync())
        {
            if (isWanted(text))
            {
                return at.TotalSeconds;
            }
        }

        throw new InvalidDataException($"The process ended without the awaited line:\n{await log}");
    }

    /// <summary>Follows it to its end. The system keeps the high-water mark, which is read for as long as it lives.</summary>
    public async Task<Cost> CostAsync()
    {
        var (seconds, peak) = (SecondsAsync(), 0L);
        while (await Task.WhenAny(seconds, Task.Delay(Look)) != seconds)
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException) when (process.HasExited)
            {
                break;
            }
        }

        return new Cost(await seconds, peak >> 20);
    }

    /// <summary>Ends it, and gives its log.</summary>
    public Task<string> KillAsync()
    {
        process.Kill();
        return log;
    }

    /// <summary>Holds it still, with its code compiled and its caches warm. It needs a system with signals.</summary>
    public Task SuspendAsync() => SignalAsync("STOP");

    public Task ResumeAsync() => SignalAsync("CONT");

    /// <summary>Asks it to drain and end.</summary>
    public Task StopAsync() => SignalAsync("TERM");

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }

    private async Task<string> ReadLogAsync(StreamReader errors)
    {
        var whole = new StringBuilder();
        while (await errors.ReadLineAsync() is { } line)
        {
            lines.Writer.TryWrite((line, clock.Elapsed));
            whole.AppendLine(line);
        }

        lines.Writer.Complete();
        return whole.ToString();
    }

    private async Task SignalAsync(string name)
    {
        using var kill = new Child("sh", "-c", $"kill -{name} {process.Id}");
        await kill.SecondsAsync();
    }
}

/// <summary>A whole process's time, and its most resident memory.</summary>
internal sealed record Cost(double Seconds, long Mebibytes)
{
    public override string ToString() => $"{Seconds:F1} s, {Mebibytes:N0} MiB";
}
