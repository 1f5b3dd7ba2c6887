using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Kindling.Distributed;

/// <summary>
/// Sums without their zeros and their unused high bytes. That is a third of a typical histogram, and to drop a byte
/// costs less than to encrypt it.
/// </summary>
/// <remarks>
/// A group of 64 sums is a mask of those that are not zero, a byte that counts the high bytes which none of them needs,
/// and then the low bytes of each. Every sum is written and read as 8 bytes, of which the next overwrites the unused.
/// </remarks>
internal static unsafe class PackedSums
{
    private const int GroupSize = 64;

    /// <summary>Room for so many sums, in words. Each group's mask and count take under two.</summary>
    public static int Capacity(long count) => checked((int)(count + (2 * ((count / GroupSize) + 1))));

    /// <summary>Gives the end of what it wrote.</summary>
    public static byte* Pack(ReadOnlySpan<long> sums, byte* packed)
    {
        for (int first = 0; first < sums.Length; first += GroupSize)
        {
            ReadOnlySpan<long> group = sums.Slice(first, Math.Min(GroupSize, sums.Length - first));
            (ulong present, int unused) = Survey(group);
            Unsafe.WriteUnaligned(packed, present);
            packed[sizeof(ulong)] = (byte)unused;
            packed += sizeof(ulong) + 1;
            for (; present != 0; present &= present - 1)
            {
                Unsafe.WriteUnaligned(packed, group[BitOperations.TrailingZeroCount(present)]);
                packed += sizeof(long) - unused;
            }
        }

        return packed;
    }

    /// <summary>Adds as many packed sums as there are totals, and gives the end of what it read.</summary>
    public static byte* Add(byte* packed, Span<long> totals)
    {
        for (int first = 0; first < totals.Length; first += GroupSize)
        {
            Span<long> group = totals[first..];
            ulong present = Unsafe.ReadUnaligned<ulong>(packed);
            int unused = packed[sizeof(ulong)] % sizeof(long);
            packed += sizeof(ulong) + 1;
            for (; present != 0; present &= present - 1)
            {
                long signExtended = Unsafe.ReadUnaligned<long>(packed) << (8 * unused) >> (8 * unused);
                group[BitOperations.TrailingZeroCount(present)] += signExtended;
                packed += sizeof(long) - unused;
            }
        }

        return packed;
    }

    /// <summary>The mask of a group, and the high bytes that it leaves unused.</summary>
    private static (ulong Present, int Unused) Survey(ReadOnlySpan<long> group)
    {
        ReadOnlySpan<Vector256<long>> vectors = MemoryMarshal.Cast<long, Vector256<long>>(group);
        ulong present = 0;
        Vector256<long> lanes = Vector256<long>.Zero;
        for (int index = 0; index < vectors.Length; index++)
        {
            ulong mask = (~Vector256.Equals(vectors[index], Vector256<long>.Zero)).ExtractMostSignificantBits();
            present |= mask << (index * Vector256<long>.Count);
            lanes |= vectors[index] ^ (vectors[index] << 1);
        }

        // A bit is set where a sum's bit differs from the one below. Those above the highest only repeat the sign.
        long changes = lanes[0] | lanes[1] | lanes[2] | lanes[3] | 1;
        for (int index = vectors.Length * Vector256<long>.Count; index < group.Length; index++)
        {
            present |= group[index] != 0 ? 1UL << index : 0;
            changes |= group[index] ^ (group[index] << 1);
        }

        return (present, BitOperations.LeadingZeroCount((ulong)changes) / 8);
    }
}
