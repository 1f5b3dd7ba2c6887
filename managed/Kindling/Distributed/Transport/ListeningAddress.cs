using System.Net;
using System.Net.Sockets;

namespace Kindling.Distributed;

/// <summary>The one address at which a rendezvous listens, for the host that workers are told to call.</summary>
internal static class ListeningAddress
{
    /// <summary>One of a name's addresses is enough, since a worker tries each in turn.</summary>
    /// <param name="host">A name or an address of this machine.</param>
    /// <param name="deadline">Ends the wait for a name, which may come up after the process does.</param>
    public static IPAddress Of(string host, Deadline deadline)
    {
        if (IPAddress.TryParse(host, out IPAddress? given))
        {
            return given;
        }

        IPAddress[] addresses = Resolve(host, deadline);
        return addresses.Where(IsOwn)
            .OrderBy(address => IPAddress.IsLoopback(address) || address.IsIPv6LinkLocal)
            .ThenBy(address => address.AddressFamily != AddressFamily.InterNetwork)
            .FirstOrDefault()
            ?? throw new DistributedException(
                $"Cannot listen at {host}, which is {string.Join<IPAddress>(" or ", addresses)}, and not this machine. "
                + "Give the rendezvous a name or an address of the machine that it runs on.");
    }

    private static IPAddress[] Resolve(string host, Deadline deadline)
    {
        while (true)
        {
            try
            {
                return Dns.GetHostAddresses(host);
            }
            catch (SocketException error)
            {
                if (deadline.HasPassed())
                {
                    throw new DistributedException(
                        $"Cannot listen at {host}, which got no address within {deadline}. {error.Message}");
                }

                Thread.Sleep(Dialer.Pause);
            }
        }
    }

    private static bool IsOwn(IPAddress address)
    {
        try
        {
            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(address, 0));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
