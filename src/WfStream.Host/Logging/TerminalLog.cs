using Microsoft.Extensions.Logging;

namespace WfStream.Host.Logging;

internal enum LogSeverity
{
    Debug,
    Info,
    Warning,
    Error,
}

/// <summary>One thing to log.</summary>
/// <param name="Time">When it was logged.</param>
/// <param name="Severity">How much it matters.</param>
/// <param name="Message">The sentence. It may quote a record.</param>
/// <param name="Properties">The named values in the sentence.</param>
/// <param name="Failure">The exception behind it, if any.</param>
internal sealed record LogEntry(
    DateTimeOffset Time, LogSeverity Severity, string Message, IEnumerable<KeyValuePair<string, object?>> Properties, Exception? Failure);

/// <summary>Writes each entry as one line, at once, so that nothing is left in a queue when the process dies.</summary>
internal sealed class TerminalLog(TextWriter writer, LogSeverity least, Func<LogEntry, string> spell) : ILogger
{
    private readonly TextWriter writer = TextWriter.Synchronized(writer);

    public bool IsEnabled(LogLevel logLevel) => logLevel != LogLevel.None && SeverityOf(logLevel) >= least;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
        {
            return;
        }

        var properties = state as IEnumerable<KeyValuePair<string, object?>> ?? [];
        try
        {
            string message = formatter(state, exception);
            writer.WriteLine(spell(new LogEntry(DateTimeOffset.UtcNow, SeverityOf(logLevel), message, properties, exception)));
        }
        catch (IOException)
        {
            // A full disk or a closed pipe behind the log is no reason to stop cleaning, and there is nowhere left to report it.
        }
    }

    private static LogSeverity SeverityOf(LogLevel level) => level switch
    {
        <= LogLevel.Debug => LogSeverity.Debug,
        LogLevel.Information => LogSeverity.Info,
        LogLevel.Warning => LogSeverity.Warning,
        _ => LogSeverity.Error,
    };
}
