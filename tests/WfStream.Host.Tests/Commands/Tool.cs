using System.Text;
using WfStream.Host.Commands;
using WfStream.Host.Terminals;

namespace WfStream.Host.Tests.Commands;

/// <summary>Runs the <c>wfstream</c> command in this process.</summary>
internal sealed record Tool
{
    public IReadOnlyList<ICommand> Commands { get; init; } = CommandList.All;

    public byte[] Input { get; init; } = [];

    public Dictionary<string, string> Environment { get; init; } = [];

    public CancellationToken Stopping { get; init; }

    public async Task<ToolResult> RunAsync(params string[] arguments)
    {
        using var input = new MemoryStream(Input);
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var terminal = new Terminal(input, output, TextWriter.Synchronized(error)) { Environment = Environment, Stopping = Stopping };
        int exitCode = await new CommandLine(Commands, terminal).RunAsync(arguments);
        return new ToolResult(exitCode, output.ToArray(), error.ToString());
    }
}

internal sealed record ToolResult(int ExitCode, byte[] Bytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(Bytes);
}
