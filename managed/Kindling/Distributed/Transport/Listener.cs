using System.Net;
using System.Net.Sockets;

namespace Kindling.Distributed;

/// <summary>
/// Takes calls, and passes on those that prove the key. Each has a thread and a deadline of its own, so a slow one
/// holds up no other. When too many have yet to prove it the oldest is dropped, so idle ones cannot keep a worker
/// out.
/// </summary>
internal sealed class Listener : IDisposable
{
    public const int MostUnauthenticated = 128;

    private readonly Socket _socket;
    private readonly ListenerCertificate _certificate = new();
    private readonly List<Channel> _unauthenticated = [];
    private volatile bool _closed;

    public Listener(IPEndPoint endPoint)
    {
        _socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
            {
                _socket.DualMode = true;
            }

            _socket.Bind(endPoint);
            _socket.Listen();
            Port = ((IPEndPoint)_socket.LocalEndPoint!).Port;
        }
        catch (SocketException error)
        {
            Dispose();
            throw new DistributedException($"Cannot listen at {endPoint}: {error.Message}.");
        }
    }

    public int Port { get; }

    public static Thread StartThread(string name, ThreadStart work)
    {
        var thread = new Thread(work) { Name = $"Kindling {name}", IsBackground = true };
        thread.Start();
        return thread;
    }

    /// <param name="key">What callers must prove.</param>
    /// <param name="admit">Takes over a channel and its first message, on that channel's own thread.</param>
    public void Start(byte[] key, Action<Channel, Hello> admit) => StartThread("listener", () =>
    {
        while (!_closed)
        {
            if (Accept() is { } channel)
            {
                StartThread("connection", () => Authenticate(channel, key, admit));
            }
        }
    });

    public void Dispose()
    {
        _closed = true;
        _socket.Dispose();
        lock (_unauthenticated)
        {
            _unauthenticated.ForEach(channel => channel.Dispose());
            _unauthenticated.Clear();
        }

        _certificate.Dispose();
    }

    private Channel? Accept()
    {
        try
        {
            var channel = new Channel(_socket.Accept());
            lock (_unauthenticated)
            {
                _unauthenticated.Add(channel);
                if (_unauthenticated.Count > MostUnauthenticated)
                {
                    _unauthenticated[0].Dispose();
                    _unauthenticated.RemoveAt(0);
                }
            }

            return channel;
        }
        catch (Exception error) when (Channel.IsLoss(error))
        {
            Thread.Sleep(Deadline.PollInterval); // the process may be out of descriptors for now
            return null;
        }
    }

    private void Authenticate(Channel channel, byte[] key, Action<Channel, Hello> admit)
    {
        try
        {
            var deadline = new Deadline(Channel.StepTime);
            channel.Socket.NoDelay = true;
            if (Handshake.AsServer(channel, _certificate, key, deadline) && StopTracking(channel)
                && channel.Receive(deadline) is Hello hello)
            {
                admit(channel, hello);
                return;
            }
        }
        catch (Exception error) when (Channel.IsLoss(error))
        {
            // It never became a part of the job.
        }

        StopTracking(channel);
        channel.Dispose();
    }

    private bool StopTracking(Channel channel)
    {
        lock (_unauthenticated)
        {
            return _unauthenticated.Remove(channel);
        }
    }
}
