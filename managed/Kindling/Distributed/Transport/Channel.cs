using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace Kindling.Distributed;

/// <summary>
/// A TCP connection that never blocks without a deadline, and never uses the thread pool, which workers may have
/// filled. Its every failure is an <see cref="IOException"/>.
/// </summary>
internal sealed class Channel : IDisposable
{
    public const int FrameLimit = 1 << 20;

    /// <summary>For one step that needs only the network: a connection, a handshake or a frame.</summary>
    public static readonly TimeSpan StepTime = TimeSpan.FromSeconds(10);

    private readonly object _sending = new();

    public Channel(Socket socket)
    {
        Socket = socket;
        socket.Blocking = false;
    }

    public Socket Socket { get; }

    public IPAddress LocalAddress => AddressOf(Socket.LocalEndPoint);

    public IPAddress RemoteAddress => AddressOf(Socket.RemoteEndPoint);

    /// <summary>Connects, and proves the key.</summary>
    public static Channel Open(IPEndPoint target, byte[] key, CancellationToken cancellation)
    {
        var deadline = new Deadline(StepTime, cancellation);
        Channel? channel = null;
        try
        {
            channel = new Channel(new Socket(target.AddressFamily, SocketType.Stream, ProtocolType.Tcp));
            channel.Socket.NoDelay = true;
            channel.Connect(target, deadline);
            Handshake.AsClient(channel, key, deadline);
            (Channel open, channel) = (channel, null);
            return open;
        }
        catch (SocketException error)
        {
            throw new IOException(error.Message, error);
        }
        finally
        {
            channel?.Dispose();
        }
    }

    /// <summary>Whether this is how a connection fails, or how it ends when another thread closes it.</summary>
    public static bool IsLoss(Exception error) => error is IOException or SocketException or ObjectDisposedException;

    /// <summary>Sends what the socket has room for, which may be nothing, and gives its length.</summary>
    public int SendSome(ReadOnlySpan<byte> bytes) =>
        Transferred(Socket.Send(bytes, default, out SocketError error), error);

    /// <summary>Takes what has arrived, which may be nothing, and gives its length.</summary>
    public int ReceiveSome(Span<byte> bytes)
    {
        int count = Socket.Receive(bytes, default, out SocketError error);
        return count == 0 && error == SocketError.Success
            ? throw new IOException("The connection was closed.")
            : Transferred(count, error);
    }

    public void Write(ReadOnlySpan<byte> bytes, Deadline deadline)
    {
        int sent = SendSome(bytes);
        while (sent < bytes.Length)
        {
            deadline.ThrowIfPassed();
            Socket.Poll(Deadline.PollInterval, SelectMode.SelectWrite);
            sent += SendSome(bytes[sent..]);
        }
    }

    public byte[] Read(int count, Deadline deadline)
    {
        byte[] bytes = new byte[count];
        int received = ReceiveSome(bytes);
        while (received < count)
        {
            deadline.ThrowIfPassed();
            Socket.Poll(Deadline.PollInterval, SelectMode.SelectRead);
            received += ReceiveSome(bytes.AsSpan(received));
        }

        return bytes;
    }

    /// <summary>Sends a frame: a length, then JSON. Any thread may. A failure is left for the reader to find.</summary>
    public void Post(Message message)
    {
        byte[] frame = [0, 0, 0, 0, .. JsonSerializer.SerializeToUtf8Bytes(message, MessageJson.Default.Message)];
        BinaryPrimitives.WriteInt32LittleEndian(frame, frame.Length - sizeof(int));
        try
        {
            lock (_sending)
            {
                Write(frame, new Deadline(StepTime));
            }
        }
        catch (Exception error) when (IsLoss(error))
        {
        }
    }

    public Message Receive(Deadline deadline)
    {
        int length = BinaryPrimitives.ReadInt32LittleEndian(Read(sizeof(int), deadline));
        if (length is < 1 or > FrameLimit)
        {
            throw new IOException(
                FormattableString.Invariant($"A frame has {length} bytes, outside 1 to {FrameLimit}."));
        }

        try
        {
            return JsonSerializer.Deserialize(Read(length, deadline), MessageJson.Default.Message)
                ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new IOException("A frame is malformed.", error);
        }
    }

    public void Dispose() => Socket.Dispose();

    private static IPAddress AddressOf(EndPoint? end)
    {
        IPAddress address = ((IPEndPoint)end!).Address;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    private static int Transferred(int count, SocketError error) => error switch
    {
        SocketError.Success => count,
        SocketError.WouldBlock => 0,
        _ => throw new IOException($"The connection failed ({error})."),
    };

    private void Connect(IPEndPoint target, Deadline deadline)
    {
        try
        {
            Socket.Connect(target);
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
            // A refusal is an error on Windows. Elsewhere the socket becomes writable, and the first read fails.
            while (!Socket.Poll(Deadline.PollInterval, SelectMode.SelectWrite)
                && !Socket.Poll(0, SelectMode.SelectError))
            {
                deadline.ThrowIfPassed();
            }
        }
    }
}
