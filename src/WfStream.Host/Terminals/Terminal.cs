namespace WfStream.Host.Terminals;

/// <summary>A process's streams, variables and signals. Tests supply their own.</summary>
/// <param name="Input">Standard input.</param>
/// <param name="Output">Standard output, unbuffered: data only.</param>
/// <param name="Error">Standard error: progress, logs and summaries.</param>
internal sealed record Terminal(Stream Input, Stream Output, TextWriter Error)
{
    /// <summary>Whether a person is watching standard error, so that it may be redrawn and coloured.</summary>
    public bool IsInteractive { get; init; }

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    /// <summary>Signalled by the first SIGTERM or Ctrl+C: finish cleanly. A second one ends the process.</summary>
    public CancellationToken Stopping { get; init; }
}
