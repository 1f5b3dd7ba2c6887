namespace Kindling.Models;

/// <summary>Lists that cut a sequence into parts: part i runs from element i to element i + 1.</summary>
internal static class Offsets
{
    public static int[] ToOffsets(this IEnumerable<int> sizes)
    {
        List<int> offsets = [0];
        foreach (int size in sizes)
        {
            offsets.Add(offsets[^1] + size);
        }

        return [.. offsets];
    }

    public static bool AreOffsetsInto(this int[] offsets, int length) =>
        offsets is [0, ..] && offsets[^1] == length
        && offsets.Zip(offsets.Skip(1)).All(pair => pair.First <= pair.Second);
}
