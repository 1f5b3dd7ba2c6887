using System.Security.Cryptography;
using System.Text;

namespace Kindling.Distributed;

/// <summary>
/// Both ends of a connection prove that they have the key, without sending it. Each gives an HMAC of its role and of
/// both ends' random challenges, so a proof can be neither replayed nor reflected. The caller proves first, so a
/// stranger who calls gets nothing that comes from the key.
/// </summary>
internal static class Handshake
{
    private const int ShortestSecret = 16;
    private const int Size = 32;

    // The digit is the version of the protocol.
    private static ReadOnlySpan<byte> Greeting => "kindling1"u8;

    public static string NewSecret() => RandomNumberGenerator.GetHexString(2 * Size, lowercase: true);

    /// <summary>The key of the rendezvous or, with an attempt, of the links between that attempt's workers.</summary>
    public static byte[] Key(string secret, string attempt = "") => secret?.Length >= ShortestSecret
        ? HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes(attempt))
        : throw new ArgumentException($"A job's secret must have at least {ShortestSecret} characters.");

    public static void AsClient(Channel channel, byte[] key, Deadline deadline)
    {
        if (!Greeting.SequenceEqual(channel.Read(Greeting.Length, deadline)))
        {
            throw new DistributedException("What answers at that port is not a job of this version of Kindling.");
        }

        byte[] challenges = [.. channel.Read(Size, deadline), .. RandomNumberGenerator.GetBytes(Size)];
        channel.Write([.. challenges[Size..], .. Proof(key, "caller"u8, challenges)], deadline);
        if (!CryptographicOperations.FixedTimeEquals(channel.Read(Size, deadline), Proof(key, "host"u8, challenges)))
        {
            throw new DistributedException(
                "The job at that port has another secret. This worker may be of another job or an earlier attempt.");
        }
    }

    /// <summary>Gives whether the caller has the key.</summary>
    public static bool AsServer(Channel channel, byte[] key, Deadline deadline)
    {
        byte[] challenge = RandomNumberGenerator.GetBytes(Size);
        channel.Write([.. Greeting, .. challenge], deadline);
        byte[] challenges = [.. challenge, .. channel.Read(Size, deadline)];
        bool proved =
            CryptographicOperations.FixedTimeEquals(channel.Read(Size, deadline), Proof(key, "caller"u8, challenges));
        channel.Write(proved ? Proof(key, "host"u8, challenges) : new byte[Size], deadline);
        return proved;
    }

    private static byte[] Proof(byte[] key, ReadOnlySpan<byte> role, byte[] challenges) =>
        HMACSHA256.HashData(key, (byte[])[.. Greeting, .. role, .. challenges]);
}
