using System.CommandLine;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Host.Settings;
using WfStream.Host.Terminals;

namespace WfStream.Host.Commands;

/// <summary>Turns arguments into a command with its settings, and its outcome into an exit code.</summary>
internal sealed class CommandLine(IReadOnlyList<ICommand> commands, Terminal terminal)
{
    public static readonly Setting<string?> Config =
        Setting.Text("config", "FILE", "A YAML settings file. Flags override WFSTREAM_* variables, which override the file.");

    /// <summary>Set once a command is known to log as JSON: its last words are the ones that a log collector most needs.</summary>
    private ILogger? structuredLog;

    public async Task<int> RunAsync(string[] arguments)
    {
        try
        {
            await DispatchAsync(arguments);
            return 0;
        }
        catch (Exception error)
        {
            // Anything else is a bug, and its report needs the stack.
            bool isExpected = error is StageException or IOException or UnauthorizedAccessException;
            if (structuredLog is null)
            {
                await terminal.Error.WriteLineAsync($"wfstream: {(isExpected ? Printable.Lines(error.Message) : error)}");
            }
            else
            {
                structuredLog.Log(LogLevel.Error, default, error.Message, isExpected ? null : error, (message, _) => message);
            }

            return error is SettingException ? 2 : 1;
        }
    }

    private static IReadOnlyList<Setting> SettingsOf(ICommand command) => [.. command.Settings.DistinctBy(setting => setting.Name), Config];

    private async Task DispatchAsync(string[] arguments)
    {
        var root = new RootCommand("WfStream removes well-formed but wrong records from a Kafka topic or a file.");
        foreach (var each in commands)
        {
            root.Add(new Command(each.Name, each.Summary));
        }

        var command = commands.FirstOrDefault(each => each.Name == arguments.FirstOrDefault());
        var flags = command is null
            ? null
            : new Flags(root.Subcommands.Single(verb => verb.Name == command.Name), command.Operand, SettingsOf(command));
        var parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count == 0 && parsed.Action is not null)
        {
            await using var output = new StreamWriter(terminal.Output, leaveOpen: true);
            parsed.Invoke(new InvocationConfiguration { Output = output, Error = terminal.Error });
            return;
        }

        if (command is null || flags is null)
        {
            string near = NearMiss.Among(commands.Select(each => each.Name), arguments[0]) is { } name ? $"Did you mean {name}? " : "";
            throw new SettingException($"'{arguments[0].Split('=')[0]}' is not a command. {near}See wfstream --help.");
        }

        var (operands, given) = flags.Read(parsed);
        var values = Resolve(command, given);
        structuredLog = values.Get(LogSettings.Format) == LogFormat.Json ? LogSettings.Open(values, terminal) : null;
        await command.RunAsync(new Invocation(operands, values, terminal));
    }

    private SettingValues Resolve(ICommand command, List<GivenSetting> flags)
    {
        var scope = new SettingScope(SettingsOf(command), commands.SelectMany(SettingsOf));
        List<GivenSetting> given = [.. EnvironmentSettings.Read(terminal.Environment, scope), .. flags];
        var values = new SettingValues(given);
        return values.Get(Config) is { } file ? new SettingValues([.. SettingsFile.Read(file, scope), .. given]) : values;
    }
}
