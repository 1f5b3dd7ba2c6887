namespace Kindling;

/// <summary>
/// A hash that is the same on every platform. Those of .NET, and its random numbers, promise no such thing.
/// </summary>
internal static class Mixing
{
    /// <summary>SplitMix64.</summary>
    public static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
