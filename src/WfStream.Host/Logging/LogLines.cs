using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace WfStream.Host.Logging;

/// <summary>The forms of a log line. In each, an entry is one line whatever its text holds, so a record cannot forge another.</summary>
internal static class LogLines
{
    private const string Dim = "\e[2m";
    private const string Reset = "\e[0m";

    public static string Plain(LogEntry entry) => $"{Timestamp(entry)} {Label(entry.Severity)} {Sentence(entry)}";

    /// <summary>For a person who is watching, and so knows the date.</summary>
    public static string Coloured(LogEntry entry)
    {
        string colour = entry.Severity switch
        {
            LogSeverity.Debug => Dim,
            LogSeverity.Info => "\e[36m",
            LogSeverity.Warning => "\e[1;33m",
            _ => "\e[1;31m",
        };
        return $"{Dim}{entry.Time.ToLocalTime():HH:mm:ss}{Reset} {colour}{Label(entry.Severity)}{Reset} {Sentence(entry)}";
    }

    /// <summary>The writer escapes everything but printable ASCII.</summary>
    public static string Json(LogEntry entry)
    {
        var line = new JsonObject
        {
            ["time"] = Timestamp(entry),
            ["level"] = entry.Severity.ToString().ToLowerInvariant(),
            ["message"] = entry.Message,
        };
        var worthKeeping = entry.Properties
            .Where(property => property.Key != "{OriginalFormat}" && IsMoreThanProse(property.Value, entry.Message));
        foreach (var (name, value) in worthKeeping)
        {
            line.TryAdd(JsonNamingPolicy.CamelCase.ConvertName(name), value switch
            {
                int number => number,
                long number => number,
                double number when double.IsFinite(number) => number,
                bool truth => truth,
                _ => Convert.ToString(value, CultureInfo.InvariantCulture),
            });
        }

        if (entry.Failure is not null)
        {
            line["exception"] = entry.Failure.ToString();
        }

        return line.ToJsonString();
    }

    /// <summary>A value that is the sentence itself, or all of it after a prefix, would only double the line.</summary>
    private static bool IsMoreThanProse(object? value, string message) =>
        value is not null && !(value is string text && text.Contains(' ') && message.EndsWith(text, StringComparison.Ordinal));

    private static string Timestamp(LogEntry entry) =>
        entry.Time.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);

    private static string Label(LogSeverity severity) => severity switch
    {
        LogSeverity.Debug => "DEBUG",
        LogSeverity.Info => "INFO ",
        LogSeverity.Warning => "WARN ",
        _ => "ERROR",
    };

    private static string Sentence(LogEntry entry) =>
        string.Concat((entry.Failure is null ? entry.Message : $"{entry.Message} {entry.Failure}")
            .ReplaceLineEndings(" ").Select(Harmless));

    /// <summary>Control characters steer a terminal, and the marks of text direction can make a line read as another.</summary>
    private static char Harmless(char c) =>
        char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') ? '\uFFFD' : c;
}
