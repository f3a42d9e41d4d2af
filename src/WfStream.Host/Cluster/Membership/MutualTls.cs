using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using WfStream.Actors.Errors;

namespace WfStream.Host.Cluster.Membership;

/// <summary>
/// A member's certificate, and the authority that decides who else is one. The certificate is the right to join, not a
/// proof of a host name: pods change their addresses, and members connect both ways.
/// </summary>
internal sealed class MutualTls(X509Certificate2 certificate, X509Certificate2Collection authorities)
{
    public X509Certificate2 Certificate => certificate;

    /// <summary>Refuses what would otherwise fail later, as a handshake with no reason given.</summary>
    public static MutualTls Load(string certificateFile, string keyFile, string authorityFile)
    {
        var authorities = new X509Certificate2Collection();
        Reading(authorityFile, () => authorities.ImportFromPemFile(authorityFile));
        X509Certificate2? certificate = null;
        Reading($"{certificateFile} with the key {keyFile}", () =>
        {
            // Windows cannot use a key that came straight from PEM in a handshake.
            using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
        });

        var tls = new MutualTls(certificate!, authorities);
        return tls.Objection(certificate) is { } objection
            ? throw new SettingException(
                $"The certificate {certificateFile} does not pass with the authority {authorityFile}: {objection}.")
            : tls;
    }

    /// <summary>Why a certificate is not a member's, or null if it is one. The machine's own authorities play no part.</summary>
    public string? Objection(X509Certificate2? presented)
    {
        if (presented is null)
        {
            return "there is no certificate";
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(presented) ? null : string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
    }

    private static void Reading(string what, Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new SettingException($"Cannot read the certificate {what}: {error.Message}");
        }
    }
}
