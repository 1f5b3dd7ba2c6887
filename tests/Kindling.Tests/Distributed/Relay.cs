using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Kindling.Tests.Distributed;

/// <summary>Passes connections on to a port of this machine, and keeps the bytes, as a router could.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<byte[]> _pieces = [];

    public Relay(int target)
    {
        _listener.Start();
        _ = Serve(target);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public byte[] Seen => [.. _pieces.SelectMany(piece => piece)];

    /// <summary>The most bytes that it passes on at a time.</summary>
    public int PieceSize { get; set; } = 1 << 16;

    /// <summary>Flips the last bit of each piece.</summary>
    public bool IsFaulty { get; set; }

    public void Dispose() => _listener.Dispose();

    private async Task Serve(int target)
    {
        while (true)
        {
            Socket caller = await _listener.AcceptSocketAsync();
            var host = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            caller.NoDelay = true;
            await host.ConnectAsync(IPAddress.Loopback, target);
            _ = Task.WhenAll(Copy(caller, host), Copy(host, caller)).ContinueWith(
                _ => Array.ForEach([caller, host], socket => socket.Dispose()), TaskScheduler.Default);
        }
    }

    private async Task Copy(Socket from, Socket to)
    {
        byte[] buffer = new byte[1 << 16];
        while (await from.ReceiveAsync(buffer.AsMemory(0, PieceSize)) is > 0 and int count)
        {
            _pieces.Enqueue(buffer[..count]);
            buffer[count - 1] ^= (byte)(IsFaulty ? 1 : 0);
            await to.SendAsync(buffer.AsMemory(0, count));
        }

        to.Shutdown(SocketShutdown.Send);
    }
}
