using System.Runtime.CompilerServices;
using Kindling.Models;

namespace Kindling;

/// <summary>The number that stands for a category in an array, where it is a float.</summary>
internal static class CategoryCode
{
    public static bool IsValid(float value) => value is >= 0 and < ModelLimits.CategoryCodes && float.IsInteger(value);

    /// <summary>Whether a number is a code whose flag is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFlagged(float value, bool[] flags)
    {
        // Adding 2²³ leaves a smaller whole number in the low bits, at a fraction of the cost of a saturating cast.
        const float Shift = 1 << 23;
        float shifted = value + Shift;
        uint code = BitConverter.SingleToUInt32Bits(shifted) - BitConverter.SingleToUInt32Bits(Shift);
        return code < (uint)flags.Length && shifted - Shift == value && value < Shift && flags[code];
    }
}
