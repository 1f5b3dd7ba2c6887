using System.Buffers;
using System.Buffers.Binary;
using System.Net.Sockets;

namespace Kindling.Distributed;

/// <summary>The TLS records of a socket, as the stream under an <c>SslStream</c> that must not block.</summary>
/// <remarks>
/// Writes are queued, for <see cref="TrySend"/>. A read gives no more than one record, so <see cref="HasRecord"/> can
/// tell whether the next would wait. One thread may read while another writes.
/// </remarks>
internal sealed class RecordStream(Socket socket) : UnseekableStream
{
    /// <summary>The most plain text in a record.</summary>
    public const int PayloadLimit = 1 << 14;

    // A header is the record's type, two bytes of version, and two of length (RFC 8446, section 5).
    private const int HeaderSize = 5;
    private const int MajorVersion = 3;
    private const int RecordLimit = HeaderSize + PayloadLimit + 2048;
    private const int BufferLimit = 8 * RecordLimit;

    private readonly ArrayBufferWriter<byte> _outgoing = new();
    private int _sent;
    private ArraySegment<byte> _incoming = new(new byte[RecordLimit], 0, 0);
    private int _restOfRecord;

    /// <summary>Ends a <see cref="Flush"/>, or a read that must wait, as those of a handshake do.</summary>
    public Deadline Deadline { get; set; }

    public bool HasUnsent => _sent < _outgoing.WrittenCount;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    /// <summary>Sends what the socket has room for, and gives whether that was all.</summary>
    public bool TrySend()
    {
        if (HasUnsent)
        {
            _sent += Transferred(socket.Send(_outgoing.WrittenSpan[_sent..], default, out SocketError error), error);
        }

        if (HasUnsent)
        {
            return false;
        }

        _outgoing.ResetWrittenCount();
        _sent = 0;
        return true;
    }

    public void SendAll(Deadline deadline)
    {
        while (!TrySend())
        {
            deadline.ThrowIfPassed();
            socket.Poll(Deadline.PollInterval, SelectMode.SelectWrite);
        }
    }

    /// <summary>Whether a whole record has arrived. The socket is asked only if none is here yet.</summary>
    public bool HasRecord() => HasBufferedRecord() || (ReceiveSome() > 0 && HasBufferedRecord());

    public bool HasBufferedRecord()
    {
        if (_restOfRecord == 0 && _incoming.Count >= HeaderSize)
        {
            int size = HeaderSize + BinaryPrimitives.ReadUInt16BigEndian(_incoming.AsSpan(3));
            _restOfRecord = _incoming[1] == MajorVersion && size <= RecordLimit ? size : throw new NotTlsException();
        }

        return _restOfRecord > 0 && _incoming.Count >= _restOfRecord;
    }

    public override int Read(Span<byte> buffer)
    {
        while (!HasRecord())
        {
            Deadline.ThrowIfPassed();
            socket.Poll(Deadline.PollInterval, SelectMode.SelectRead);
        }

        int count = Math.Min(buffer.Length, _restOfRecord);
        _incoming.AsSpan(0, count).CopyTo(buffer);
        _incoming = _incoming[count..];
        _restOfRecord -= count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer) => _outgoing.Write(buffer);

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => SendAll(Deadline);

    private static int Transferred(int count, SocketError error) => error switch
    {
        SocketError.Success => count,
        SocketError.WouldBlock => 0,
        _ => throw new IOException($"The connection failed ({error})."),
    };

    private int ReceiveSome()
    {
        // A connection that fills its buffer gets a larger one, and so needs fewer system calls.
        byte[] buffer = _incoming.Array!;
        if (_incoming.Offset + _incoming.Count == buffer.Length && buffer.Length < BufferLimit)
        {
            buffer = new byte[2 * buffer.Length];
        }

        int kept = _incoming.Count;
        _incoming.CopyTo(buffer);
        int count = socket.Receive(buffer.AsSpan(kept), default, out SocketError error);
        if (count == 0 && error == SocketError.Success)
        {
            throw new IOException("The connection was closed.");
        }

        _incoming = new(buffer, 0, kept + Transferred(count, error));
        return _incoming.Count - kept;
    }

    internal sealed class NotTlsException() : IOException("The connection carries something other than TLS.");
}
