using Microsoft.Extensions.Logging;
using WfStream.Host.Logging;
using WfStream.Host.Terminals;

namespace WfStream.Host.Settings;

/// <summary>What a long-running command logs, and in which form.</summary>
internal static class LogSettings
{
    public static readonly Setting<LogFormat> Format = Setting.Choice<LogFormat>(
        "log-format", "The log on standard error: text for people, or one JSON object a line.", LogFormat.Text);

    public static readonly Setting<LogSeverity> Level = Setting.Choice<LogSeverity>(
        "log-level", "The least severe lines to log. Debug adds a line for each window.", LogSeverity.Info);

    public static IReadOnlyList<Setting> All => [Format, Level];

    public static ILogger Open(SettingValues values, Terminal terminal) =>
        new TerminalLog(terminal.Error, values.Get(Level), values.Get(Format) == LogFormat.Json ? LogLines.Json : Text(terminal));

    private static Func<LogEntry, string> Text(Terminal terminal) =>
        terminal.IsInteractive
        && terminal.Environment.GetValueOrDefault("NO_COLOR") is null or ""
        && terminal.Environment.GetValueOrDefault("TERM") != "dumb"
            ? LogLines.Coloured
            : LogLines.Plain;
}

internal enum LogFormat
{
    Text,
    Json,
}
