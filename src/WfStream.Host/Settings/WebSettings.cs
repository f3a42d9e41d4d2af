using System.Net;

namespace WfStream.Host.Settings;

/// <summary>Where the dashboard, the metrics and the health checks are served.</summary>
internal static class WebSettings
{
    public static readonly Setting<IPEndPoint?> Http = Setting.Of(
        "http",
        "ADDRESS",
        "Where to serve HTTP: a port on loopback, IP:PORT, or off. If the default port is busy, a free one is taken.",
        "127.0.0.1:8470",
        ParseAddress);

    public static readonly Setting<IReadOnlyList<string>> Hosts =
        Setting.List("http-hosts", "Host names by which the dashboard may be reached, besides localhost and IP addresses.");

    public static readonly Setting<bool> NoDashboard =
        Setting.Switch("no-dashboard", "Serve metrics and health checks without the dashboard, and do not read the events topic.");

    public static readonly Setting<int> History =
        Setting.Integer("history", "How many past messages of each partition of the events topic to start from.", 20_000);

    public static IReadOnlyList<Setting> All => [Http, Hosts, NoDashboard, History];

    private static IPEndPoint? ParseAddress(string text)
    {
        string address = text.Trim().ToLowerInvariant();
        if (address is "off" or "false")
        {
            return null;
        }

        address = address.StartsWith("http://", StringComparison.Ordinal) ? address["http://".Length..].TrimEnd('/') : address;
        address = address.All(char.IsAsciiDigit)
            ? $"127.0.0.1:{address}"
            : address.Replace("localhost:", "127.0.0.1:", StringComparison.Ordinal);

        // The parser takes a missing port for 0, and a bare number for an address: 0:80 would mean every interface.
        bool isComplete = address.Contains("]:", StringComparison.Ordinal) || (address.Split(':') is [var host, _] && host.Count('.') == 3);
        return isComplete && IPEndPoint.TryParse(address, out var endpoint)
            ? endpoint
            : throw new FormatException("must be a port, an address such as 127.0.0.1:8470 or 0.0.0.0:8470, or off");
    }
}
