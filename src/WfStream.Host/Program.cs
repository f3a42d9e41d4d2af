using System.Collections;
using System.Runtime.InteropServices;
using WfStream.Host;
using WfStream.Host.Commands;
using WfStream.Host.Terminals;

using var trimming = NativeHeap.KeepSmall();
using var stopping = new CancellationTokenSource();
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);

var terminal = new Terminal(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.Error)
{
    IsInteractive = !Console.IsErrorRedirected,
    Environment = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().ToDictionary(entry => $"{entry.Key}", entry => $"{entry.Value}"),
    Stopping = stopping.Token,
};
return await new CommandLine(CommandList.All, terminal).RunAsync(args);

// The first signal asks for a drain. A second is left to end the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stopping.IsCancellationRequested;
    _ = stopping.CancelAsync();
}
