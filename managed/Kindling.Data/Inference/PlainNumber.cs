using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Kindling.Data.Inference;

/// <summary>The quick way for nearly all numbers: a sign, up to 19 digits, one mark and a small exponent.</summary>
internal static class PlainNumber
{
    private const int MostDigits = 19;
    private const int MostCorrectedPlaces = 20;
    private const ulong ExactInDouble = 1UL << 53;
    private const ulong EachByte = 0x0101_0101_0101_0101;

    private static ReadOnlySpan<ulong> WholePowers =>
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    private static ReadOnlySpan<double> Powers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    /// <summary>Gives what <see cref="NumberText"/> would, or false to leave the text to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<byte> text, bool decimalComma, out double value, out Shape shape)
    {
        (value, shape) = (0, Shape.Number);
        if (text.IsEmpty)
        {
            return false;
        }

        // Signs cannot be predicted, so nothing branches on one.
        int minus = text[0] == '-' ? 1 : 0;
        text = text[minus..];
        ulong digits = 0;
        int whole = ReadDigits(text, 0, ref digits);
        (int end, int places) = (whole, 0);
        if (end < text.Length && text[end] is (byte)'.' or (byte)',')
        {
            bool comma = text[end] == ',';
            end = ReadDigits(text, ReadWords(text, whole + 1, ref digits), ref digits);
            places = end - whole - 1;
            bool doubtful = places == 3 && whole is >= 1 and <= 3 && text[0] != '0' && end == text.Length;
            shape = (doubtful ? Shape.PointOrThousands : Shape.PointNumber) + (comma ? 1 : 0);
            if (places == 0 || (doubtful && comma != decimalComma))
            {
                return false;
            }
        }

        // Leading zeros add nothing, so only the digits after them can overflow.
        if (end == 0 || (whole + places > MostDigits && end - text.IndexOfAnyExcept("0.,"u8) > MostDigits))
        {
            return false;
        }

        if ((end == text.Length ? 0 : ReadExponent(text[end..])) is not int exponent
            || !TryScale(digits, places - exponent, out value))
        {
            return false;
        }

        value *= 1 - (2 * minus);
        return true;
    }

    /// <summary>Takes up to eight digits a step, so that no branch depends on the exact length of a fraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadWords(ReadOnlySpan<byte> text, int index, ref ulong digits)
    {
        while (index < text.Length && text.Length >= sizeof(ulong))
        {
            // The last word overlaps bytes that have been read, which become leading zeros.
            int count = Math.Min(sizeof(ulong), text.Length - index);
            ulong word =
                BinaryPrimitives.ReadUInt64LittleEndian(text[(index + count - sizeof(ulong))..]) ^ ('0' * EachByte);
            word &= ulong.MaxValue << (8 * (sizeof(ulong) - count));
            if (((word | (word + ((0x80 - 10) * EachByte))) & (0x80 * EachByte)) != 0)
            {
                break;
            }

            // Neighbours join into numbers of two digits, then four, then eight.
            word = ((word * 10) + (word >> 8)) & 0x00FF_00FF_00FF_00FF;
            word = ((word * 100) + (word >> 16)) & 0x0000_FFFF_0000_FFFF;
            digits = (digits * WholePowers[count]) + (uint)((word * 10_000) + (word >> 32));
            index += count;
        }

        return index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, int index, ref ulong digits)
    {
        ulong sum = digits;
        for (uint digit; (uint)index < (uint)text.Length && (digit = text[index] - (uint)'0') <= 9; index++)
        {
            sum = (sum * 10) + digit;
        }

        digits = sum;
        return index;
    }

    private static int? ReadExponent(ReadOnlySpan<byte> text)
    {
        ulong digits = 0;
        int start = text is [_, (byte)'-' or (byte)'+', ..] ? 2 : 1;
        bool read = text[0] is (byte)'e' or (byte)'E' && text.Length - start is > 0 and <= 3
            && ReadDigits(text, start, ref digits) == text.Length;
        return !read ? null : text[1] == '-' ? -(int)digits : (int)digits;
    }

    /// <summary>digits / 10^places, correctly rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryScale(ulong digits, int places, out double value)
    {
        // Both operands are exact, so the one operation rounds correctly.
        if (digits <= ExactInDouble && Math.Abs(places) < Powers.Length)
        {
            value = places >= 0 ? (long)digits / Powers[places] : (long)digits * Powers[-places];
            return true;
        }

        if (places is < 0 or > MostCorrectedPlaces)
        {
            value = 0;
            return false;
        }

        // The quotient is corrected by its exact remainder and by the bits that a double cannot hold. That errs by
        // under 2^-50 of the last place, and the true value is on a midpoint or over 5^-20 / 2 of that place from it.
        double high = digits;
        double low = (long)(digits - (ulong)high);
        double quotient = high / Powers[places];
        value = quotient + ((Math.FusedMultiplyAdd(-quotient, Powers[places], high) + low) / Powers[places]);
        return true;
    }
}
