using System.Numerics;

namespace Kindling.Spark.Tasks;

/// <summary>A sum of doubles that is rounded only when it is read, so no order of the terms can change it.</summary>
internal sealed class ExactSum
{
    private const int DigitBits = 24;
    private const int LeastExponent = -1074;

    /// <summary>Digit i counts units of 2^(24 i - 1074). Each has room for the carries of 2^39 terms.</summary>
    public long[] Digits { get; init; } = new long[(2048 / DigitBits) + 4];

    /// <summary>The sum of the terms that are infinite or NaN.</summary>
    public double Overflow { get; set; }

    public static double Total(IReadOnlyList<ExactSum> parts)
    {
        BigInteger units = 0;
        foreach (ExactSum part in parts)
        {
            units += Enumerable.Reverse(part.Digits)
                .Aggregate(BigInteger.Zero, (sum, digit) => (sum << DigitBits) + digit);
        }

        // The top 62 bits, the last of them set if any below is, round as the whole number would.
        BigInteger size = BigInteger.Abs(units);
        int dropped = (int)Math.Max(0, size.GetBitLength() - 62);
        BigInteger top = size >> dropped;
        long rounded = (long)top | (top << dropped == size ? 0L : 1L);
        return Math.ScaleB(units.Sign * rounded, dropped + LeastExponent) + parts.Sum(part => part.Overflow);
    }

    public void Add(double term)
    {
        if (!double.IsFinite(term))
        {
            Overflow += term;
            return;
        }

        ulong bits = BitConverter.DoubleToUInt64Bits(Math.Abs(term));
        int shift = Math.Max((int)(bits >> 52) - 1, 0);
        UInt128 rest = (UInt128)(bits - ((ulong)shift << 52)) << (shift % DigitBits);
        for (int digit = shift / DigitBits; rest != 0; digit++, rest >>= DigitBits)
        {
            Digits[digit] += Math.Sign(term) * (long)(rest & ((1 << DigitBits) - 1));
        }
    }
}
