using WfStream.Actors.Errors;
using WfStream.Host.Cluster.Membership;
using WfStream.Host.Settings;

namespace WfStream.Host.Tests.Cluster;

/// <summary>These only read settings. Nothing listens or connects.</summary>
public sealed class ClusterSettingsTests
{
    private const string Elsewhere = "worker.invalid:8471";

    [Fact]
    public void A_worker_stays_on_loopback_unless_it_is_told_otherwise() => Assert.True(ForWorker().Listen.IsLoopback);

    [Fact]
    public void Beyond_loopback_a_worker_needs_mutual_TLS_or_the_opt_out()
    {
        using var authority = new Authority();

        Assert.Contains("is open to the network", Assert.Throws<SettingException>(() => ForWorker("--cluster-listen", Elsewhere)).Message);
        Assert.NotNull(ForWorker(["--cluster-listen", Elsewhere, .. authority.Flags]).Tls);
        Assert.Null(ForWorker("--cluster-listen", Elsewhere, "--cluster-insecure", "true").Tls);
    }

    [Theory]
    [InlineData("--cluster-listen 0.0.0.0:8471 --cluster-insecure true", "the one address by which the others reach")]
    [InlineData($"--cluster-join {Elsewhere}", "either all are on loopback or none is")]
    [InlineData("--cluster-cert tls.crt", "--cluster-key is required")]
    [InlineData("--cluster-cert tls.crt --cluster-insecure true", "--cluster-insecure contradicts --cluster-cert")]
    [InlineData("--cluster-cert none.crt --cluster-key none.key --cluster-ca none.crt", "Cannot read the certificate none.crt")]
    public void Settings_that_cannot_work_are_refused_by_name(string flags, string message) =>
        Assert.Contains(message, Assert.Throws<SettingException>(() => ForWorker(flags.Split(' '))).Message);

    [Fact]
    public void A_certificate_that_its_own_authority_did_not_sign_is_refused_at_the_start()
    {
        using Authority ours = new(), other = new();

        var refusal = Assert.Throws<SettingException>(() => ForWorker([.. ours.Flags[..^1], other.RootFile]));

        Assert.Contains("does not pass with the authority", refusal.Message);
    }

    private static ClusterOptions ForWorker(params string[] flags) => ClusterSettings.ForWorker(new SettingValues(
        flags.Chunk(2).Select(pair => new GivenSetting(ClusterSettings.Node.Single(setting => setting.Flag == pair[0]), [pair[1]], pair[0]))));
}
