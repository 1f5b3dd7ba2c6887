namespace Kindling;

/// <summary>What rounding to float32, in which the core reads every value, does to a double.</summary>
internal static class Float32
{
    // Of a double's 52 bits of fraction, so many hold the errors of the arithmetic that made it.
    private const int NoisyBits = 12;

    /// <summary>Whether it rounds to another finite number.</summary>
    public static bool Rounds(double value) => (float)value != value && float.IsFinite((float)value);

    /// <summary>What rounding takes away. The two floats together hold 48 bits of the value.</summary>
    public static float RemainderOf(double value) => Rounds(value) ? (float)(value - (float)value) : 0;

    /// <summary>The same remainders, or none if all are zero.</summary>
    public static float[] Keep(float[] remainders) => Array.Exists(remainders, part => part != 0) ? remainders : [];

    /// <summary>Rounds a fraction to twelve digits, so that 0.1 + 0.2 and 0.3 are one value.</summary>
    public static double WithoutNoise(double value)
    {
        const long Step = 1L << NoisyBits;
        long nearest = (BitConverter.DoubleToInt64Bits(value) + (Step / 2)) & -Step;
        return double.IsInteger(value) || double.IsInfinity(value) ? value : BitConverter.Int64BitsToDouble(nearest);
    }
}
