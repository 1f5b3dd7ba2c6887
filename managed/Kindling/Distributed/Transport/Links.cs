using System.Buffers.Binary;
using System.Net.Sockets;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>A worker's connections to its peers. The receiver always knows the length, so nothing is parsed.</summary>
internal sealed class Links(int rank, Channel?[] channels, HeartbeatMonitor heartbeat) : IDisposable
{
    // A header and the start of the payload go in one piece, so that a short message is one packet.
    private const int HeaderSize = 2 * sizeof(long);
    private const int HeadSize = 16 << 10;

    // About what it costs to sleep and wake. The spin never yields: on a busy machine that gives up a whole time slice.
    private static readonly TimeSpan SpinTime = TimeSpan.FromMicroseconds(100);

    private readonly byte[] _sentHead = new byte[HeadSize];
    private readonly byte[] _receivedHead = new byte[HeadSize];
    private readonly List<Socket> _readable = [];
    private readonly List<Socket> _writable = [];

    public long BytesSent { get; private set; }

    /// <summary>
    /// Sends to one peer while it receives from another. Neither waits for the other, so a ring of workers cannot
    /// deadlock on full sockets.
    /// </summary>
    /// <param name="tag">Describes the collective. It and the length must be what the receiver expects.</param>
    /// <param name="to">The rank that is sent to.</param>
    /// <param name="outgoing">What it is sent.</param>
    /// <param name="from">The rank that sends to this one.</param>
    /// <param name="incoming">Where that goes.</param>
    public void Exchange(long tag, int to, RingSegment outgoing, int from, RingSegment incoming)
    {
        heartbeat.ThrowIfFailed();
        Span<byte> sentHead = _sentHead.AsSpan(0, (int)Math.Min(HeadSize, HeaderSize + outgoing.Length));
        Span<byte> receivedHead = _receivedHead.AsSpan(0, (int)Math.Min(HeadSize, HeaderSize + incoming.Length));
        BinaryPrimitives.WriteInt128LittleEndian(sentHead, Header(tag, outgoing));
        outgoing.CopyTo(sentHead[HeaderSize..]);

        long sent = 0;
        long received = 0;
        int peer = to; // whose connection is in use, to name it if that fails
        var spin = new Deadline(SpinTime);
        try
        {
            while (true)
            {
                bool sending = sent < HeaderSize + outgoing.Length || channels[to]!.HasUnsent;
                bool receiving = received < HeaderSize + incoming.Length;
                if (!sending && !receiving)
                {
                    break;
                }

                long before = sent + received;
                if (sending)
                {
                    peer = to;
                    sent += channels[to]!.SendSome(Remaining(sentHead, outgoing, sent));
                }

                if (receiving)
                {
                    peer = from;
                    received += channels[from]!.ReceiveSome(Remaining(receivedHead, incoming, received));
                }

                if (received >= HeaderSize
                    && BinaryPrimitives.ReadInt128LittleEndian(receivedHead) != Header(tag, incoming))
                {
                    throw heartbeat.Report(new Failure(
                        Invariant($"Workers {from} and {rank} are out of step. All must make the same calls.")));
                }

                if (sent + received > before)
                {
                    spin = new Deadline(SpinTime);
                }
                else if (spin.HasPassed())
                {
                    Wait(spin.Elapsed, sending ? channels[to] : null, receiving ? channels[from] : null);
                }
            }
        }
        catch (IOException error)
        {
            throw heartbeat.ReportSymptom(
                new Failure(Invariant($"Worker {peer} left while worker {rank} needed it. {error.Message}"), peer));
        }

        incoming.CopyFrom(receivedHead[HeaderSize..]);
        BytesSent += sent;
    }

    public void Dispose() => Array.ForEach(channels, channel => channel?.Dispose());

    private static Int128 Header(long tag, RingSegment payload) => new((ulong)tag, (ulong)payload.Length);

    private static Span<byte> Remaining(Span<byte> head, RingSegment payload, long done) =>
        done < head.Length ? head[(int)done..]
        : done < HeaderSize + payload.Length ? payload.ContiguousFrom(done - HeaderSize)
        : [];

    private void Wait(TimeSpan waited, Channel? sender, Channel? receiver)
    {
        heartbeat.CheckWait(waited);
        Socket.Select(Only(_readable, receiver), Only(_writable, sender), null, Deadline.PollInterval);

        static List<Socket> Only(List<Socket> sockets, Channel? channel)
        {
            sockets.Clear();
            if (channel is not null)
            {
                sockets.Add(channel.Socket);
            }

            return sockets;
        }
    }
}
