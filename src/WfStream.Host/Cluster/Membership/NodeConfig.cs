using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Event;
using Akka.Remote.Transport.DotNetty;
using WfStream.Host.Cluster.Wire;

namespace WfStream.Host.Cluster.Membership;

/// <summary>How a member's actor system is set up.</summary>
internal static class NodeConfig
{
    public const string SystemName = "wfstream-cluster";
    public const string WorkerRole = "worker";
    public const string StageRole = "stage";

    /// <summary>The one actor of a worker machine that a stage may address by name.</summary>
    public const string LenderName = "lender";

    /// <summary>How often the cluster's state is looked at.</summary>
    public static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(100);

    public static string Spell(Address address) => $"{address.Host}:{address.Port}";

    /// <summary>
    /// Members hold nothing that a wrong decision could lose, so the resolver decides sooner than Akka's default, and
    /// whoever it downs starts again.
    /// </summary>
    public static ActorSystemSetup For(ClusterOptions options, string role, Config more)
    {
        var config = ConfigurationFactory.ParseString($$"""
            akka {
              loggers = []
              loglevel = WARNING
              stdout-loglevel = OFF
              log-dead-letters = off
              log-dead-letters-during-shutdown = off
              log-serializer-override-on-start = off
              coordinated-shutdown.run-by-clr-shutdown-hook = off
              actor.provider = cluster
              remote {
                untrusted-mode = on
                trusted-selection-paths = ["/system/cluster/core/daemon", "/system/cluster/heartbeatReceiver", "/user/{{LenderName}}"]
                retry-gate-closed-for = 1s
                flush-wait-on-shutdown = 500ms
                dot-netty.tcp {
                  hostname = "{{options.Listen.Host.Trim('[', ']')}}"
                  port = {{options.Listen.Port}}
                  enable-ssl = {{(options.Tls is null ? "off" : "on")}}
                  connection-timeout = 5s
                  maximum-frame-size = {{4 * Piece.MostBytes}}b
                  send-buffer-size = 0b
                  receive-buffer-size = 0b
                }
              }
              cluster {
                roles = [{{role}}]
                seed-node-timeout = 3s
                periodic-tasks-initial-delay = 100ms
                gossip-interval = 250ms
                leader-actions-interval = 250ms
                failure-detector.acceptable-heartbeat-pause = 5s
                downing-provider-class = "Akka.Cluster.SBR.SplitBrainResolverProvider, Akka.Cluster"
                split-brain-resolver { active-strategy = keep-majority, stable-after = 7s }
              }
            }
            """);
        var setup = BootstrapSetup.Create().WithConfig(more.WithFallback(config)).And(AllowedSerializers.Setup);
        return options.Tls is { } tls ? setup.And(SetupOf(tls)) : setup;
    }

    private static DotNettySslSetup SetupOf(MutualTls tls) => new(
        tls.Certificate,
        suppressValidation: false,
        requireMutualAuthentication: true,
        validateCertificateHostname: false,
        (certificate, _, peer, _, log) =>
        {
            string? objection = tls.Objection(certificate);
            if (objection is not null)
            {
                log.Error("The certificate of {0} was refused: {1}", peer, objection);
            }

            return objection is null;
        });
}
