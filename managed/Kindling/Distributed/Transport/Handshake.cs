using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Kindling.Distributed;

/// <summary>Starts TLS, inside which both ends prove that they have the job's key, without sending it.</summary>
/// <remarks>
/// A proof is an HMAC of an end's role, and of the certificate that the listener showed: the channel binding
/// <c>tls-server-end-point</c> of RFC 5929. Only the holder of that certificate's private key can read it, and it is
/// good for no other certificate, so it can be neither relayed, replayed nor reflected. The caller proves first, so a
/// stranger who calls gets nothing that comes from the key.
/// </remarks>
internal static class Handshake
{
    private const int ShortestSecret = 16;
    private const int Size = 32;
    private const string OtherProtocol = "What answers at that port is not a job of this version of Kindling.";

    // The digit is the version of the protocol.
    private static ReadOnlySpan<byte> Greeting => "kindling2"u8;

    public static string NewSecret()
    {
        RequireOpenSsl();
        return RandomNumberGenerator.GetHexString(2 * Size, lowercase: true);
    }

    /// <summary>The key of the rendezvous or, with a scope, of one worker's listener.</summary>
    public static byte[] Key(string secret, string scope = "")
    {
        RequireOpenSsl();
        return secret?.Length >= ShortestSecret
            ? HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes(scope))
            : throw new ArgumentException($"A job's secret must have at least {ShortestSecret} characters.");
    }

    public static void AsClient(Channel channel, byte[] key, Deadline deadline)
    {
        byte[] certificate = StartTls(channel, deadline);
        if (!Greeting.SequenceEqual(channel.Read(Greeting.Length, deadline)))
        {
            throw new DistributedException(OtherProtocol);
        }

        channel.Write(Proof(key, "caller"u8, certificate), deadline);
        if (!CryptographicOperations.FixedTimeEquals(channel.Read(Size, deadline), Proof(key, "host"u8, certificate)))
        {
            throw new DistributedException(
                "The job at that port has another secret. This worker may be of another job or an earlier attempt, "
                + "or a proxy may have opened the connection.");
        }
    }

    /// <summary>Gives whether the caller has the key.</summary>
    public static bool AsServer(Channel channel, ListenerCertificate certificate, byte[] key, Deadline deadline)
    {
        try
        {
            channel.Negotiate(tls => tls.AuthenticateAsServer(certificate.Options), deadline);
        }
        catch (Exception)
        {
            // A stranger chooses what TLS parses here, and no failure of that may end this process.
            return false;
        }

        channel.Write(Greeting, deadline);
        bool proved = CryptographicOperations.FixedTimeEquals(
            channel.Read(Size, deadline), Proof(key, "caller"u8, certificate.Hash));
        channel.Write(proved ? Proof(key, "host"u8, certificate.Hash) : new byte[Size], deadline);
        return proved;
    }

    /// <summary>Accepts any certificate, and gives its hash, for the proofs to vouch for.</summary>
    private static byte[] StartTls(Channel channel, Deadline deadline)
    {
        byte[] hash = [];
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = "",
            AllowTlsResume = false,

            // The certificate is a stranger's so far, so nothing that it names is fetched.
            CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            },
            RemoteCertificateValidationCallback = (_, certificate, _, _) =>
            {
                hash = certificate is null ? [] : ListenerCertificate.HashOf(certificate);
                return certificate is not null;
            },
        };
        try
        {
            channel.Negotiate(tls => tls.AuthenticateAsClient(options), deadline);
            return hash;
        }
        catch (RecordStream.NotTlsException)
        {
            throw new DistributedException(OtherProtocol);
        }
        catch (AuthenticationException error)
        {
            throw new DistributedException(
                $"TLS could not be started with the job at that port: {error.GetBaseException().Message}");
        }
    }

    private static byte[] Proof(byte[] key, ReadOnlySpan<byte> role, byte[] certificateHash) =>
        HMACSHA256.HashData(key, (byte[])[.. Greeting, .. role, .. certificateHash]);

    // Without OpenSSL, .NET aborts the process at its first use of cryptography. This property only looks for it.
    private static void RequireOpenSsl()
    {
        if (OperatingSystem.IsLinux() && !AesGcm.IsSupported)
        {
            throw new DistributedException(
                "Workers encrypt their traffic with OpenSSL, which cannot be loaded on this machine. "
                + "Install its libssl: the package libssl3 on Debian and Ubuntu, or openssl-libs on Red Hat.");
        }
    }
}
