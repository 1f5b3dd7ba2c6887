using static System.Buffers.Binary.BinaryPrimitives;

namespace Kindling.Formats;

/// <summary>Big-endian numbers, whose extent the parser has checked. Each has a marker or all share one.</summary>
internal sealed class UbjsonNumbers(ReadOnlyMemory<byte> bytes, int count, char? sharedType) : NumberList(count)
{
    /// <summary>The bytes that follow a marker, or -1 where it does not mark a number, a flag or null.</summary>
    public static int SizeOf(char type) => type switch
    {
        'T' or 'F' or 'Z' => 0,
        'i' or 'U' or 'C' => 1,
        'I' => 2,
        'l' or 'd' => 4,
        'L' or 'D' => 8,
        _ => -1,
    };

    public static long? ReadInteger(char type, ReadOnlySpan<byte> bytes) => type switch
    {
        'l' => ReadInt32BigEndian(bytes),
        'U' or 'C' => bytes[0],
        'L' => ReadInt64BigEndian(bytes),
        'i' => (sbyte)bytes[0],
        'I' => ReadInt16BigEndian(bytes),
        'T' => 1,
        'F' => 0,
        _ => null,
    };

    public override bool TryRead(Span<float> values)
    {
        ReadOnlySpan<byte> rest = bytes.Span;
        foreach (ref float value in values)
        {
            ReadOnlySpan<byte> number = Take(ref rest, out char type);
            float? read = type switch
            {
                'd' => ReadSingleBigEndian(number),
                'D' => (float)ReadDoubleBigEndian(number),
                _ => ReadInteger(type, number),
            };
            if (read is null)
            {
                return false;
            }

            value = read.Value;
        }

        return true;
    }

    public override bool TryReadIntegers<T>(Span<T> values)
    {
        ReadOnlySpan<byte> rest = bytes.Span;
        foreach (ref T value in values)
        {
            ReadOnlySpan<byte> number = Take(ref rest, out char type);
            if (ReadInteger(type, number) is not long wide || !TryNarrow(wide, out value))
            {
                return false;
            }
        }

        return true;
    }

    private ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> rest, out char type)
    {
        type = sharedType ?? (char)rest[0];
        ReadOnlySpan<byte> number = sharedType is null ? rest[1..] : rest;
        rest = number[SizeOf(type)..];
        return number;
    }
}
