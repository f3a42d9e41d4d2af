using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Host.Cluster;
using WfStream.Host.Cluster.Membership;

namespace WfStream.Host.Settings;

/// <summary>The settings of remote workers, on the machines that lend them and on the stages that borrow them.</summary>
internal static class ClusterSettings
{
    private static readonly NodeAddress UsualWorker = new("127.0.0.1", 8471);

    public static readonly Setting<IReadOnlyList<NodeAddress>> Join = new(
        "cluster-join",
        "Workers through which to join their cluster, each as its --cluster-listen spells it.",
        [], texts => [.. texts.Select(NodeAddress.ParsePeer)])
    {
        Placeholder = "HOST:PORT",
        Shape = SettingShape.List,
    };

    public static readonly Setting<NodeAddress?> Listen = Setting.Of<NodeAddress?>(
        "cluster-listen", "HOST:PORT",
        $"Where the cluster reaches this process. The default is {UsualWorker} for a worker, and a free port on loopback for a stage.",
        null, NodeAddress.Parse);

    public static readonly Setting<string?> Certificate = Setting.Text(
        "cluster-cert", "FILE", "This process's certificate for mutual TLS, as PEM.");

    public static readonly Setting<string?> Key = Setting.Text("cluster-key", "FILE", "That certificate's private key, as PEM.");

    public static readonly Setting<string?> Authority = Setting.Text(
        "cluster-ca", "FILE", "The authority that signs the cluster's certificates, as PEM. No other is trusted.");

    public static readonly Setting<bool> Insecure = Setting.Switch(
        "cluster-insecure", "Allow a cluster beyond loopback with no encryption and no authentication.");

    public static readonly Setting<int> MinWindow = Setting.Integer(
        "cluster-min-window", "A window or group with fewer records than this is solved in this process.", 10_000);

    private static Setting<string?>[] Tls => [Certificate, Key, Authority];

    public static IReadOnlyList<Setting> Node => [Join, Listen, .. Tls, Insecure];

    /// <summary>The settings of a command that borrows workers.</summary>
    public static IReadOnlyList<Setting> All => [.. Node, MinWindow];

    public static ClusterOptions ForWorker(SettingValues values) => Read(values, values.Get(Listen) ?? UsualWorker);

    /// <summary>Null if the stage works alone.</summary>
    public static Borrowing? ForStage(SettingValues values, ILogger log)
    {
        if (!values.IsSet(Join))
        {
            values.Refuse($"needs {Join.Flag}", All);
            return null;
        }

        var options = Read(values, values.Get(Listen) ?? UsualWorker with { Port = 0 });
        return options.Seeds.Contains(options.Listen)
            ? throw new SettingException($"{Join.Flag} lists workers, and {options.Listen} is this stage's own {Listen.Flag}.")
            : new Borrowing(options, values.Get(MinWindow), log);
    }

    private static ClusterOptions Read(SettingValues values, NodeAddress listen)
    {
        var seeds = values.Get(Join);
        if (seeds.FirstOrDefault(seed => seed.IsLoopback != listen.IsLoopback) is { } apart)
        {
            throw new SettingException(
                $"{Join.Flag} names {apart}, but this process would listen on {listen.Host}. "
                + $"Members reach each other both ways, so either all are on loopback or none is: see {Listen.Flag}.");
        }

        var tls = ReadTls(values);
        if (!listen.IsLoopback && tls is null && !values.Get(Insecure))
        {
            throw new SettingException(
                $"{Listen.Flag} {listen} is open to the network, where anyone could read the windows' values and sway the verdicts. "
                + $"Give {Certificate.Flag}, {Key.Flag} and {Authority.Flag} for mutual TLS, or accept that with {Insecure.Flag}.");
        }

        return new ClusterOptions(listen, seeds, tls);
    }

    private static MutualTls? ReadTls(SettingValues values)
    {
        if (!Array.Exists(Tls, values.IsSet))
        {
            return null;
        }

        values.Refuse($"contradicts {Tls.First(values.IsSet).Flag}", Insecure);
        return MutualTls.Load(values.Require(Certificate), values.Require(Key), values.Require(Authority));
    }
}
