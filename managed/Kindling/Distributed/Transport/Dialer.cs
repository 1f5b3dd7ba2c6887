using System.Net;
using System.Net.Sockets;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>Makes a worker's connections: to the rendezvous, and then to its peers.</summary>
internal static class Dialer
{
    public static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    /// <summary>Keeps trying, since the rendezvous, and even its name, may come up after this worker.</summary>
    public static Channel Connect(string host, int port, byte[] key, TimeSpan limit, CancellationToken cancellation)
    {
        var deadline = new Deadline(limit, cancellation);
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                IPAddress[] addresses = Dns.GetHostAddresses(host);
                return addresses.Length == 0
                    ? throw new IOException("The name has no address.")
                    : Channel.Open(new IPEndPoint(addresses[attempt % addresses.Length], port), key, cancellation);
            }
            catch (Exception error) when (error is IOException or SocketException)
            {
                if (deadline.HasPassed())
                {
                    throw new DistributedException(
                        Invariant($"Could not reach {host} at port {port} within {deadline}. {error.Message}"));
                }

                Thread.Sleep(Pause);
            }
        }
    }

    /// <summary>Gives a channel for each of the peers, by rank.</summary>
    public static Channel?[] ConnectPeers(
        Roster roster, int[] peers, Listener listener, WorkerOptions options, CancellationToken cancellation)
    {
        IPEndPoint[] endPoints = Array.ConvertAll(roster.EndPoints, IPEndPoint.Parse);
        var channels = new Channel?[endPoints.Length];

        // Each listener has a key of its own, so a call that the network leads to another worker fails.
        byte[] KeyOf(int rank) => Handshake.Key(options.Secret, Invariant($"{roster.Attempt} {rank}"));

        // A worker that reached the rendezvous by loopback has no address for other machines, so it calls them.
        (bool, int) Order(int rank) => (!IPAddress.IsLoopback(endPoints[rank].Address), rank);
        int[] callers = [.. peers.Where(peer => Order(peer).CompareTo(Order(roster.Rank)) < 0)];
        listener.Start(KeyOf(roster.Rank), (channel, hello) =>
        {
            if (hello.Rank is not int rank || !callers.Contains(rank)
                || Interlocked.CompareExchange(ref channels[rank], channel, null) is not null)
            {
                channel.Dispose();
            }
        });

        try
        {
            foreach (int peer in peers.Except(callers))
            {
                IPEndPoint target = endPoints[peer];
                channels[peer] =
                    Connect($"{target.Address}", target.Port, KeyOf(peer), options.Timeouts.Silence, cancellation);
                channels[peer]!.Post(new Hello(roster.Rank));
            }

            // Longer than a caller tries, since it can say more about a failure.
            var deadline = new Deadline(options.Timeouts.Silence + options.Timeouts.Join, cancellation);
            while (callers.Any(peer => Volatile.Read(ref channels[peer]) is null))
            {
                deadline.ThrowIfPassed();
                Thread.Sleep(1);
            }

            return channels;
        }
        catch
        {
            Array.ForEach(channels, channel => channel?.Dispose());
            throw;
        }
    }
}
