using WfStream.Host.Settings;
using WfStream.Host.Terminals;

namespace WfStream.Host.Commands;

/// <summary>One verb of the <c>wfstream</c> command.</summary>
internal interface ICommand
{
    string Name { get; }

    /// <summary>One line for the help.</summary>
    string Summary { get; }

    /// <summary>The word that follows the verb, if it takes one.</summary>
    Operand? Operand => null;

    /// <summary>Read only for the verb that runs, so a getter should build the list, not a field.</summary>
    IReadOnlyList<Setting> Settings { get; }

    /// <summary>Returning is exit code 0. A <c>SettingException</c> is 2, and any other exception is 1.</summary>
    Task RunAsync(Invocation invocation);
}

internal sealed record Operand(string Name, string Help, bool IsRequired = true, bool IsRepeated = false);

/// <summary>What a command is given. It reaches the process's streams and signals through this alone.</summary>
internal sealed record Invocation(IReadOnlyList<string> Operands, SettingValues Settings, Terminal Terminal)
{
    public string? Operand => Operands is [var first, ..] ? first : null;
}
