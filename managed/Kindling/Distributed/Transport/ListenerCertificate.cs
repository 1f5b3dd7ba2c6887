using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Kindling.Distributed;

/// <summary>
/// A new key and a self-signed certificate, for one listener. No authority vouches for it: the
/// <see cref="Handshake"/> does.
/// </summary>
internal sealed class ListenerCertificate : IDisposable
{
    private readonly X509Certificate2 _certificate = Create();

    public ListenerCertificate()
    {
        Hash = HashOf(_certificate);
        Options = new SslServerAuthenticationOptions
        {
            ServerCertificateContext = SslStreamCertificateContext.Create(_certificate, null, offline: true),
            AllowTlsResume = false,
        };
    }

    public byte[] Hash { get; }

    public SslServerAuthenticationOptions Options { get; }

    public static byte[] HashOf(X509Certificate certificate) => certificate.GetCertHash(HashAlgorithmName.SHA256);

    public void Dispose() => _certificate.Dispose();

    private static X509Certificate2 Create()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        X509Certificate2 inMemory = new CertificateRequest("CN=Kindling", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(1));
        if (OperatingSystem.IsLinux())
        {
            return inMemory;
        }

        // Windows' Schannel takes no ephemeral key. An imported one is stored until its certificate is disposed of.
        using (inMemory)
        {
            return new X509Certificate2(inMemory.Export(X509ContentType.Pkcs12));
        }
    }
}
