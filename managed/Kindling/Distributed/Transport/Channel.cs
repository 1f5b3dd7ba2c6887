using System.Buffers.Binary;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text.Json;

namespace Kindling.Distributed;

/// <summary>
/// A TLS connection that never blocks without a deadline, and never uses the thread pool, which workers may have
/// filled. Its every failure is an <see cref="IOException"/>.
/// </summary>
internal sealed class Channel : IDisposable
{
    public const int FrameLimit = 1 << 20;

    /// <summary>For one step that needs only the network: a connection, a handshake or a frame.</summary>
    public static readonly TimeSpan StepTime = TimeSpan.FromSeconds(10);

    // Enough for few system calls, and little enough to be sent from the cache in which it was encrypted.
    private const int SendSize = 8 * RecordStream.PayloadLimit;

    private readonly object _sending = new();
    private readonly RecordStream _records;
    private readonly SslStream _tls;
    private readonly byte[] _decrypted = new byte[RecordStream.PayloadLimit];
    private ArraySegment<byte> _unread = ArraySegment<byte>.Empty;

    public Channel(Socket socket)
    {
        Socket = socket;
        socket.Blocking = false;
        _records = new RecordStream(socket);
        _tls = new SslStream(_records);
    }

    public Socket Socket { get; }

    public IPAddress LocalAddress => AddressOf(Socket.LocalEndPoint);

    public IPAddress RemoteAddress => AddressOf(Socket.RemoteEndPoint);

    public bool HasUnsent => _records.HasUnsent;

    /// <summary>Connects, starts TLS, and proves the key.</summary>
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

    /// <summary>Runs one end of TLS's handshake, which must come before any other bytes.</summary>
    public void Negotiate(Action<SslStream> authenticate, Deadline deadline)
    {
        _records.Deadline = deadline;
        authenticate(_tls);
    }

    /// <summary>
    /// Takes some of the bytes, or none while earlier ones wait for the socket, and gives their number. Call it until
    /// it has taken all, and <see cref="HasUnsent"/> is false.
    /// </summary>
    public int SendSome(ReadOnlySpan<byte> bytes)
    {
        if (!_records.TrySend() || bytes.IsEmpty)
        {
            return 0;
        }

        int count = Math.Min(bytes.Length, SendSize);
        _tls.Write(bytes[..count]);
        _records.TrySend();
        return count;
    }

    /// <summary>Takes what has arrived, which may be nothing, and gives its length.</summary>
    public int ReceiveSome(Span<byte> bytes)
    {
        int count = 0;
        while (count < bytes.Length && (count == 0 ? HasArrived() : HasBuffered()))
        {
            count += Decrypt(bytes[count..]);
        }

        return count;
    }

    /// <summary>Waits a short while, and gives whether there is anything to receive.</summary>
    public bool Poll() => HasBuffered() || Socket.Poll(Deadline.PollInterval, SelectMode.SelectRead);

    public void Write(ReadOnlySpan<byte> bytes, Deadline deadline)
    {
        _tls.Write(bytes);
        _records.SendAll(deadline);
    }

    public byte[] Read(int count, Deadline deadline)
    {
        byte[] bytes = new byte[count];
        int received = ReceiveSome(bytes);
        while (received < count)
        {
            deadline.ThrowIfPassed();
            Poll();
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

    // Another thread may be inside the SslStream, so that is left to its finaliser.
    public void Dispose() => Socket.Dispose();

    private static IPAddress AddressOf(EndPoint? end)
    {
        IPAddress address = ((IPEndPoint)end!).Address;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    private bool HasArrived() => _unread.Count > 0 || _records.HasRecord();

    private bool HasBuffered() => _unread.Count > 0 || _records.HasBufferedRecord();

    // A record is always decrypted whole, since the SslStream could not say whether it had kept any back.
    private int Decrypt(Span<byte> bytes)
    {
        if (_unread.Count == 0)
        {
            if (bytes.Length >= _decrypted.Length)
            {
                return DecryptRecord(bytes);
            }

            _unread = new(_decrypted, 0, DecryptRecord(_decrypted));
        }

        int count = Math.Min(bytes.Length, _unread.Count);
        _unread.AsSpan(0, count).CopyTo(bytes);
        _unread = _unread[count..];
        return count;
    }

    private int DecryptRecord(Span<byte> bytes)
    {
        // After a record of TLS's own, such as a session ticket, the SslStream waits for the next.
        _records.Deadline = new Deadline(StepTime);
        return _tls.Read(bytes) is > 0 and int count ? count : throw new IOException("The connection was closed.");
    }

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
