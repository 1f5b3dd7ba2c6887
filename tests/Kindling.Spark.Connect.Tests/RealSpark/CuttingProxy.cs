using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Kindling.Spark.Connect.Tests.RealSpark;

/// <summary>Passes TCP from a loopback port to a server, and breaks its connections on request.</summary>
internal sealed class CuttingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<TcpClient> _clients = new();

    public CuttingProxy(Uri server)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            // Disposing of the listener ends this.
            while (true)
            {
                TcpClient client = await _listener.AcceptTcpClientAsync();
                _clients.Enqueue(client);
                _ = Pass(client.GetStream(), server);
            }
        });
    }

    public string Address => $"sc://{_listener.LocalEndpoint}";

    /// <summary>How many connections have been made so far.</summary>
    public int Connections => _clients.Count;

    public void Cut()
    {
        foreach (TcpClient client in _clients)
        {
            client.Dispose();
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private static async Task Pass(NetworkStream near, Uri server)
    {
        using var connection = new TcpClient(server.DnsSafeHost, server.Port);
        NetworkStream far = connection.GetStream();
        await Task.WhenAny(near.CopyToAsync(far), far.CopyToAsync(near));
    }
}
