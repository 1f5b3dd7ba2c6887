using System.Numerics;
using System.Runtime.InteropServices;
using Kindling.Interop;

namespace Kindling.Distributed;

/// <summary>Allreduce, reduce-scatter and allgather for any number N of workers, in ⌈log₂ N⌉ hops a phase.</summary>
/// <remarks>
/// A buffer is N blocks, and each worker counts blocks and ranks onwards from its own, round a circle. To gather, a
/// worker that holds its first h blocks receives the next h, or all but one of them, from the worker h ranks on. The
/// same hops backwards, adding what arrives, leave each worker the sum of its own block. Either phase sends N - 1
/// blocks, which is the least possible.
/// </remarks>
internal sealed unsafe class Collectives(int rank, int count, Links links)
{
    // Up to this many bytes sent, it is quicker to gather every worker's values: one phase, not two.
    private const int GatherLimit = 64 << 10;

    // Longer buffers go in pieces, which bounds the scratch memory.
    private const int PieceLength = 1 << 20;
    private const int GatherKind = 3;
    private const int ScatterKind = 4;

    private readonly int[] _blocksHeld = BlocksHeld(count);
    private readonly long[] _offsets = new long[count + 1];
    private long[] _scratch = [];
    private long _calls;
    private long _tag;

    /// <summary>The ranks with which a worker exchanges anything.</summary>
    public static int[] Peers(int rank, int count)
    {
        int[] distances = BlocksHeld(count)[..^1];
        int[] BothWays(int distance) => [(rank + distance) % count, (rank + count - distance) % count];
        return [.. distances.SelectMany(BothWays).Distinct()];
    }

    public void Allreduce(long* values, long length, KindlingReduction reduction)
    {
        StartCall((int)reduction, length);
        for (long first = 0; first < length && count > 1; first += PieceLength)
        {
            var piece = new Span<long>(values + first, (int)Math.Min(PieceLength, length - first));
            if ((long)piece.Length * sizeof(long) * (count - 1) <= GatherLimit)
            {
                GatherAndReduce(piece, reduction);
            }
            else
            {
                ScatterAndGather(piece, reduction);
            }
        }
    }

    /// <summary>Gives worker r the sums of the values from offsets[r] to offsets[r + 1], and spoils the rest.</summary>
    public void ReduceScatter(long* values, ReadOnlySpan<long> offsets)
    {
        StartCall(ScatterKind, offsets[count]);
        for (int block = 0; block <= count; block++)
        {
            _offsets[block] = offsets[block] * sizeof(long);
        }

        for (int hop = _blocksHeld.Length - 2; hop >= 0; hop--)
        {
            (int half, int moved) = (_blocksHeld[hop], _blocksHeld[hop + 1] - _blocksHeld[hop]);
            AddPacked(RankAt(half), Blocks((byte*)values, half, moved), RankAt(-half), Blocks((byte*)values, 0, moved));
        }
    }

    /// <summary>Worker r has filled the bytes from offsets[r] to offsets[r + 1]. Fills in the others' parts.</summary>
    public void Allgather(byte* bytes, ReadOnlySpan<long> offsets)
    {
        StartCall(GatherKind, offsets[count]);
        offsets.CopyTo(_offsets);
        Gather(bytes);
    }

    /// <summary>The blocks held after each hop of a gather: from 1 to N, each half the next, rounded up.</summary>
    private static int[] BlocksHeld(int count) => count == 1 ? [1] : [.. BlocksHeld((count + 1) / 2), count];

    private static RingSegment Whole(void* bytes, long length) => new((byte*)bytes, length, 0, length);

    private static void Reduce(Span<long> into, ReadOnlySpan<long> from, KindlingReduction reduction)
    {
        Span<Vector<long>> sums = MemoryMarshal.Cast<long, Vector<long>>(into);
        ReadOnlySpan<Vector<long>> terms = MemoryMarshal.Cast<long, Vector<long>>(from);
        int vectors = reduction == KindlingReduction.Sum ? sums.Length : 0;
        for (int index = 0; index < vectors; index++)
        {
            sums[index] += terms[index];
        }

        for (int index = vectors * Vector<long>.Count; index < into.Length; index++)
        {
            into[index] = reduction switch
            {
                KindlingReduction.Sum => into[index] + from[index],
                KindlingReduction.Maximum => Math.Max(into[index], from[index]),
                _ => Math.Min(into[index], from[index]),
            };
        }
    }

    // The tag mixes the call's number, length and kind, so that workers whose calls differ notice.
    private void StartCall(int kind, long length) => _tag = (++_calls << 44) ^ (length << 3) ^ kind;

    private void GatherAndReduce(Span<long> values, KindlingReduction reduction)
    {
        Span<long> all = Scratch(values.Length * count);
        values.CopyTo(all[(rank * values.Length)..]);
        CutIntoBlocks(all.Length);
        fixed (long* start = all)
        {
            Gather((byte*)start);
        }

        all[..values.Length].CopyTo(values);
        for (int other = 1; other < count; other++)
        {
            Reduce(values, all[(other * values.Length)..], reduction);
        }
    }

    private void ScatterAndGather(Span<long> values, KindlingReduction reduction)
    {
        CutIntoBlocks(values.Length);
        fixed (long* start = values)
        {
            Scatter((byte*)start, reduction);
            Gather((byte*)start);
        }
    }

    /// <summary>Sends one peer some sums, packed, and adds another's to those that are kept.</summary>
    private void AddPacked(int to, RingSegment outgoing, int from, RingSegment kept)
    {
        // A segment that wraps round is packed as two runs, and the second may start a group of its own.
        static int Room(RingSegment sums) => PackedSums.Capacity(sums.Length / sizeof(long)) + PackedSums.Capacity(0);
        fixed (long* scratch = Scratch(checked(Room(outgoing) + Room(kept))))
        {
            byte* sent = (byte*)scratch;
            byte* end = sent;
            for (long done = 0; done < outgoing.Length; done += outgoing.ContiguousFrom(done).Length)
            {
                end = PackedSums.Pack(MemoryMarshal.Cast<byte, long>(outgoing.ContiguousFrom(done)), end);
            }

            (long sentLength, long length) = (end - sent, 0);
            links.Exchange(_tag, to, Whole(&sentLength, sizeof(long)), from, Whole(&length, sizeof(long)));
            ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)length, (ulong)Room(kept) * sizeof(long));

            byte* arrived = (byte*)(scratch + Room(outgoing));
            links.Exchange(_tag, to, Whole(sent, sentLength), from, Whole(arrived, length));
            for (long done = 0; done < kept.Length; done += kept.ContiguousFrom(done).Length)
            {
                arrived = PackedSums.Add(arrived, MemoryMarshal.Cast<byte, long>(kept.ContiguousFrom(done)));
            }
        }
    }

    private void Scatter(byte* bytes, KindlingReduction reduction)
    {
        for (int hop = _blocksHeld.Length - 2; hop >= 0; hop--)
        {
            (int half, int moved) = (_blocksHeld[hop], _blocksHeld[hop + 1] - _blocksHeld[hop]);
            RingSegment kept = Blocks(bytes, 0, moved);
            Span<long> arrived = Scratch(checked((int)(kept.Length / sizeof(long))));
            fixed (long* scratch = arrived)
            {
                RingSegment incoming = Whole(scratch, kept.Length);
                links.Exchange(_tag, RankAt(half), Blocks(bytes, half, moved), RankAt(-half), incoming);
            }

            for (long done = 0; done < kept.Length; done += kept.ContiguousFrom(done).Length)
            {
                Span<long> sums = MemoryMarshal.Cast<byte, long>(kept.ContiguousFrom(done));
                Reduce(sums, arrived[(int)(done / sizeof(long))..], reduction);
            }
        }
    }

    private void Gather(byte* bytes)
    {
        for (int hop = 0; hop < _blocksHeld.Length - 1; hop++)
        {
            (int held, int moved) = (_blocksHeld[hop], _blocksHeld[hop + 1] - _blocksHeld[hop]);
            links.Exchange(_tag, RankAt(-held), Blocks(bytes, 0, moved), RankAt(held), Blocks(bytes, held, moved));
        }
    }

    private int RankAt(int distance) => (rank + distance + count) % count;

    private RingSegment Blocks(byte* buffer, int distance, int blocks)
    {
        (int first, long size) = (RankAt(distance), _offsets[count]);
        long end = first + blocks <= count ? _offsets[first + blocks] : size + _offsets[first + blocks - count];
        return new RingSegment(buffer, size, _offsets[first], end - _offsets[first]);
    }

    private void CutIntoBlocks(long length)
    {
        for (int block = 0; block <= count; block++)
        {
            _offsets[block] = length * block / count * sizeof(long);
        }
    }

    private Span<long> Scratch(int length)
    {
        if (_scratch.Length < length)
        {
            _scratch = GC.AllocateUninitializedArray<long>((int)BitOperations.RoundUpToPowerOf2((uint)length));
        }

        return _scratch.AsSpan(0, length);
    }
}
