using System.Numerics;

namespace Kindling.Tests.Conformance;

internal static class Close
{
    /// <summary>Fails at the first pair of numbers that are further apart than the tolerance.</summary>
    public static void Equal<T>(T[] expected, T[] actual, double tolerance, string what)
        where T : INumber<T>
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int index = 0; index < expected.Length; index++)
        {
            if (!(double.CreateChecked(T.Abs(expected[index] - actual[index])) <= tolerance))
            {
                Assert.Fail($"{what}, element {index}: expected {expected[index]}, but got {actual[index]}.");
            }
        }
    }
}
