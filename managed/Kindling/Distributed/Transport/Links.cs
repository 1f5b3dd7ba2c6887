using System.Buffers.Binary;
using System.Net.Sockets;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>A worker's connections to its peers. The receiver always knows the length, so nothing is parsed.</summary>
internal sealed class Links(int rank, Channel?[] channels, Lifeline lifeline) : IDisposable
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
    public void Exchange(long tag, int to, Arc outgoing, int from, Arc incoming)
    {
        lifeline.ThrowIfFailed();
        Span<byte> sentHead = _sentHead.AsSpan(0, (int)Math.Min(HeadSize, HeaderSize + outgoing.Length));
        Span<byte> receivedHead = _receivedHead.AsSpan(0, (int)Math.Min(HeadSize, HeaderSize + incoming.Length));
        BinaryPrimitives.WriteInt128LittleEndian(sentHead, Header(tag, outgoing));
        outgoing.CopyTo(sentHead[HeaderSize..]);

        (long sent, long received, int peer) = (0, 0, to);
        var spin = new Deadline(SpinTime);
        try
        {
            while (true)
            {
                (bool sending, bool receiving) =
                    (sent < HeaderSize + outgoing.Length, received < HeaderSize + incoming.Length);
                if (!sending && !receiving)
                {
                    break;
                }

                long before = sent + received;
                sent += sending ? channels[peer = to]!.SendSome(Rest(sentHead, outgoing, sent)) : 0;
                received += receiving ? channels[peer = from]!.ReceiveSome(Rest(receivedHead, incoming, received)) : 0;
                if (received >= HeaderSize
                    && BinaryPrimitives.ReadInt128LittleEndian(receivedHead) != Header(tag, incoming))
                {
                    throw lifeline.Report(new Failure(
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
            throw lifeline.ReportEffect(
                new Failure(Invariant($"Worker {peer} left while worker {rank} needed it. {error.Message}"), peer));
        }

        incoming.CopyFrom(receivedHead[HeaderSize..]);
        BytesSent += sent;
    }

    public void Dispose() => Array.ForEach(channels, channel => channel?.Dispose());

    private static Int128 Header(long tag, Arc payload) => new((ulong)tag, (ulong)payload.Length);

    private static Span<byte> Rest(Span<byte> head, Arc payload, long done) =>
        done < head.Length ? head[(int)done..] : payload.From(done - HeaderSize);

    private void Wait(TimeSpan waited, Channel? sender, Channel? receiver)
    {
        lifeline.CheckWait(waited);
        Socket.Select(Only(_readable, receiver), Only(_writable, sender), null, Deadline.Slice);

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
