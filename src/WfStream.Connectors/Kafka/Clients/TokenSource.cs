using System.Buffers.Text;
using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;

namespace WfStream.Connectors.Kafka.Clients;

/// <summary>An OAUTHBEARER token. It is a class, because a record would print it.</summary>
internal sealed class BearerToken(string value, DateTimeOffset expires)
{
    public string Value => value;

    public DateTimeOffset Expires => expires;
}

/// <summary>Tokens from a command or a file, shared by all of a process's clients. No message of its quotes one.</summary>
/// <param name="name">The setting that it comes from.</param>
/// <param name="read">Gives the text of a fresh token.</param>
internal sealed class TokenSource(string name, Func<string> read)
{
    /// <summary>What is assumed of a token that does not tell when it expires. Those of Amazon MSK last 15 minutes.</summary>
    private static readonly TimeSpan AssumedLife = TimeSpan.FromMinutes(5);

    /// <summary>Clients come and go, and need not each run the command.</summary>
    private static readonly TimeSpan LongestReuse = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan CommandTimeout = TimeSpan.FromSeconds(20);

    private readonly Lock gate = new();
    private (BearerToken Token, DateTimeOffset Until)? cached;

    public static TokenSource FromFile(string path) => new("--token-file", () => File.ReadAllText(path));

    public static TokenSource FromCommand(string command) => new("--token-command", () => Run(command));

    /// <summary>Throws a <see cref="StageException"/> if there is none to be had.</summary>
    public BearerToken Get(DateTimeOffset now)
    {
        lock (gate)
        {
            if (cached is not { } last || now >= last.Until)
            {
                var token = Fetch(now);
                var halfLife = (token.Expires - now) / 2;
                cached = last = (token, now + (halfLife < LongestReuse ? halfLife : LongestReuse));
            }

            return last.Token;
        }
    }

    private static string Run(string command)
    {
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/c {command}")
            : new ProcessStartInfo("/bin/sh", ["-c", command]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        process.StandardInput.Close();
        var (output, error) = (Crew.OnThread(process.StandardOutput.ReadToEnd), Crew.OnThread(process.StandardError.ReadToEnd));
        if (!process.WaitForExit(CommandTimeout) || !Task.WaitAll([output, error], CommandTimeout))
        {
            process.Kill(entireProcessTree: true);
            throw new IOException($"it did not end within {CommandTimeout.TotalSeconds} s");
        }

        string lastWords = error.Result.TrimEnd().Split('\n')[^1];
        return process.ExitCode == 0
            ? output.Result
            : throw new IOException(
                $"it ended with exit code {process.ExitCode}. {Words.OneLine(Words.Cut(lastWords, 300))}".TrimEnd());
    }

    /// <summary>The <c>exp</c> claim, if the token is a JWT that has one.</summary>
    private static DateTimeOffset? ExpiryOf(string token)
    {
        try
        {
            return token.Split('.') is [_, var claims, _]
                && JsonElement.Parse(Base64Url.DecodeFromChars(claims)).TryGetProperty("exp", out var expiry)
                ? DateTimeOffset.FromUnixTimeSeconds((long)expiry.GetDouble())
                : null;
        }
        catch (Exception failure)
            when (failure is FormatException or JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    private BearerToken Fetch(DateTimeOffset now)
    {
        string text;
        try
        {
            text = read().Trim();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or Win32Exception)
        {
            throw Failure(failure.Message);
        }

        // These are the characters of a bearer token in RFC 6750.
        if (text.Length == 0 || !text.All(c => char.IsAsciiLetterOrDigit(c) || "-._~+/=".Contains(c)))
        {
            throw Failure(text.Length == 0
                ? "it gave nothing"
                : "it must give the token alone, with no quotes, JSON or other words");
        }

        var expires = ExpiryOf(text) ?? now + AssumedLife;
        return expires > now ? new BearerToken(text, expires) : throw Failure($"its token expired at {expires:u}");
    }

    private StageException Failure(string why) => new($"Could not get a token from {name}: {why.TrimEnd('.')}.");
}
