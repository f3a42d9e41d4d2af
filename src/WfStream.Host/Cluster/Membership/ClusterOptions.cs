using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace WfStream.Host.Cluster.Membership;

/// <summary>How a process takes part in a cluster. It names no type of Akka.Cluster, which is loaded only when it is used.</summary>
/// <param name="Listen">Where the others reach it.</param>
/// <param name="Seeds">The workers to join through. A worker that has none, or is the first of them, may found the cluster.</param>
/// <param name="Tls">Null for plain TCP.</param>
internal sealed record ClusterOptions(NodeAddress Listen, IReadOnlyList<NodeAddress> Seeds, MutualTls? Tls = null);

/// <summary>A member's address. Akka compares addresses as text, so each has one spelling here.</summary>
internal sealed record NodeAddress(string Host, int Port)
{
    /// <summary>A name is never looked up for this: what it points to can change.</summary>
    public bool IsLoopback => IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address);

    /// <summary>Reads <c>HOST:PORT</c>, or a port on loopback. Port 0 is any free one.</summary>
    public static NodeAddress Parse(string text)
    {
        text = text.Trim().ToLowerInvariant();
        int colon = text.LastIndexOf(':');
        string host = colon < 0 || text[..colon] == "localhost" ? "127.0.0.1" : text[..colon];
        if (!ushort.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            || Uri.CheckHostName(host) == UriHostNameType.Unknown
            || (host.Contains(':') && !host.StartsWith('[')))
        {
            throw new FormatException("must be HOST:PORT, or a port on loopback");
        }

        if (!IPAddress.TryParse(host, out var address))
        {
            return new NodeAddress(host, port);
        }

        return address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
            ? throw new FormatException("must be the one address by which the others reach that member")
            : new NodeAddress(address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : $"{address}", port);
    }

    public static NodeAddress ParsePeer(string text) =>
        Parse(text) is { Port: > 0 } peer ? peer : throw new FormatException("must have a port above 0");

    public override string ToString() => $"{Host}:{Port}";
}
