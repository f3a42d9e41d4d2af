using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace WfStream.Host.Tests.Wire;

/// <summary>
/// Another address for the embedded broker, which it advertises in place of the broker's own. It also takes OAUTHBEARER
/// logins, which that broker knows nothing of.
/// </summary>
internal sealed class Gateway : IDisposable
{
    private const short Metadata = 3, FindCoordinator = 10, SaslHandshake = 17, ApiVersions = 18, SaslAuthenticate = 36;

    private readonly TcpListener listener = new(IPAddress.Loopback, port: 0);
    private readonly ConcurrentBag<Socket> connections = [];
    private readonly IPEndPoint broker;
    private readonly IPEndPoint own;
    private volatile bool isOpen = true;

    public Gateway(string brokerAddress)
    {
        broker = IPEndPoint.Parse(brokerAddress);
        listener.Start();
        own = (IPEndPoint)listener.LocalEndpoint;
        _ = Task.Run(AcceptAsync);
    }

    public string Address => own.ToString();

    /// <summary>Whether a token is good. A client that shows another is cut off.</summary>
    public Func<string, bool> Admits { get; set; } = _ => false;

    public void Open() => isOpen = true;

    /// <summary>It keeps its port, so that no other test's broker comes to answer there.</summary>
    public void Close()
    {
        isOpen = false;
        Disconnect();
    }

    public void Disconnect()
    {
        while (connections.TryTake(out var connection))
        {
            connection.Dispose();
        }
    }

    public void Dispose()
    {
        listener.Dispose();
        Close();
    }

    private static async Task<byte[]> ReadAsync(Stream from)
    {
        byte[] length = new byte[4];
        await from.ReadExactlyAsync(length);
        byte[] frame = new byte[BinaryPrimitives.ReadInt32BigEndian(length)];
        await from.ReadExactlyAsync(frame);
        return frame;
    }

    private static async Task WriteAsync(Stream to, byte[] frame) =>
        await to.WriteAsync((byte[])[.. Int32(frame.Length), .. frame]);

    private static byte[] Int32(int number) => BitConverter.GetBytes(IPAddress.HostToNetworkOrder(number));

    private static byte[] Advertised(IPEndPoint endpoint) =>
        [.. Encoding.ASCII.GetBytes($"{endpoint.Address}"), .. Int32(endpoint.Port)];

    /// <summary>Adds the two requests of a login to those that the broker lists.</summary>
    private static byte[] WithLogins(byte[] response, short version)
    {
        byte[] handshake = [0, (byte)SaslHandshake, 0, 0, 0, 1], authenticate = [0, (byte)SaslAuthenticate, 0, 0, 0, 0];
        bool isRefused = response[5] != 0;
        return isRefused ? response
            : version >= 3 ? [.. response[..6], (byte)(response[6] + 2), .. handshake, 0, .. authenticate, 0, .. response[7..]]
            : [.. response[..9], (byte)(response[9] + 2), .. handshake, .. authenticate, .. response[10..]];
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            var client = await listener.AcceptSocketAsync();
            connections.Add(client);
            _ = RelayAsync(client);
        }
    }

    /// <summary>It ends with an exception when either side hangs up, and then hangs up on the other.</summary>
    private async Task RelayAsync(Socket connection)
    {
        using var client = new NetworkStream(connection, ownsSocket: true);
        using var upstream = new TcpClient(AddressFamily.InterNetwork) { NoDelay = true };
        await upstream.ConnectAsync(broker);
        connection.NoDelay = true;
        while (isOpen && await AnswerAsync(await ReadAsync(client), upstream.GetStream()) is { } response)
        {
            await WriteAsync(client, response);
        }
    }

    private async Task<byte[]?> AnswerAsync(byte[] request, Stream upstream)
    {
        short kind = BinaryPrimitives.ReadInt16BigEndian(request);
        byte[] success = [.. request[4..8], 0, 0];
        if (kind == SaslHandshake)
        {
            return [.. success, .. Int32(1), 0, 11, .. "OAUTHBEARER"u8];
        }

        if (kind == SaslAuthenticate)
        {
            string token = Regex.Match(Encoding.Latin1.GetString(request), "auth=Bearer ([^\u0001]*)").Groups[1].Value;
            return Admits(token) ? [.. success, 0xff, 0xff, .. Int32(0)] : null;
        }

        await WriteAsync(upstream, request);
        byte[] response = await ReadAsync(upstream);
        if (kind is Metadata or FindCoordinator && response.AsSpan().IndexOf(Advertised(broker)) is >= 0 and var at)
        {
            Advertised(own).CopyTo(response, at);
        }

        return kind == ApiVersions ? WithLogins(response, BinaryPrimitives.ReadInt16BigEndian(request.AsSpan(2))) : response;
    }
}
