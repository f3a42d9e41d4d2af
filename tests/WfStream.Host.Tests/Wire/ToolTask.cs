using System.Collections.Concurrent;
using WfStream.Host.Commands;
using WfStream.Host.Terminals;

namespace WfStream.Host.Tests.Wire;

/// <summary>The <c>wfstream</c> command in this process, which costs far less than a process of its own. Disposing of it stops it.</summary>
internal sealed class ToolTask : RunningTool
{
    private readonly Lines error = new();
    private readonly CancellationTokenSource stopping = new();

    /// <param name="arguments">The verb and its flags.</param>
    /// <param name="instead">Runs in place of the verb, with the verb's settings.</param>
    /// <param name="environment">Its variables.</param>
    public ToolTask(IReadOnlyList<string> arguments, Func<Invocation, Task>? instead = null, Dictionary<string, string>? environment = null)
    {
        ICommand[] commands = [.. CommandList.All.Select(command => instead is null ? command : new StandIn(command, instead))];
        var terminal = new Terminal(Stream.Null, Stream.Null, error) { Environment = environment ?? [], Stopping = stopping.Token };
        Exit = Task.Run(() => new CommandLine(commands, terminal).RunAsync([.. arguments]));
    }

    public override string Log => error.ToString();

    protected override Task<int> Exit { get; }

    public override async Task TerminateAsync()
    {
        await stopping.CancelAsync();
        await ExitsAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await Exit.WaitAsync(Eventually);
        stopping.Dispose();
    }

    private sealed class StandIn(ICommand command, Func<Invocation, Task> run) : ICommand
    {
        public string Name => command.Name;

        public string Summary => command.Summary;

        public Operand? Operand => command.Operand;

        public IReadOnlyList<Settings.Setting> Settings => command.Settings;

        public Task RunAsync(Invocation invocation) => run(invocation);
    }

    /// <summary>It can be read while it is written.</summary>
    private sealed class Lines : StringWriter
    {
        private readonly ConcurrentQueue<string?> lines = new();

        public override void WriteLine(string? value) => lines.Enqueue(value);

        public override Task WriteLineAsync(string? value)
        {
            WriteLine(value);
            return Task.CompletedTask;
        }

        public override string ToString() => string.Join('\n', lines);
    }
}
