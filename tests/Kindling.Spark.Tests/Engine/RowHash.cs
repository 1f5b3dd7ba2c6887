using Apache.Arrow;

namespace Kindling.Spark.Tests;

/// <summary>Plays the part of Spark's <c>xxhash64</c>: equal rows get equal values, in any process.</summary>
internal static class RowHash
{
    public static ulong[] Of(IEnumerable<IArrowArray> columns, int rows, long seed = 0)
    {
        ulong[] hashes = [.. Enumerable.Repeat(Mix(0, (ulong)seed), rows)];
        foreach (ulong[] cells in columns.Select(Of))
        {
            for (int row = 0; row < rows; row++)
            {
                hashes[row] = Mix(hashes[row], cells[row]);
            }
        }

        return hashes;
    }

    private static ulong[] Of(IArrowArray column)
    {
        IEnumerable<int> rows = Enumerable.Range(0, column.Length);
        return column switch
        {
            StructArray parts => Of(parts.Fields, parts.Length),
            ListArray lists when Of(lists.Values) is var elements =>
            [
                .. rows.Select(row =>
                    elements[lists.ValueOffsets[row]..lists.ValueOffsets[row + 1]].Aggregate(0UL, Mix)),
            ],
            BinaryArray bytes =>
                [.. rows.Select(row => bytes.GetBytes(row).ToArray().Aggregate(0UL, (hash, next) => Mix(hash, next)))],
            _ => System.Array.ConvertAll(ArrowColumn.ToNumbers(column, "hashed"), BitConverter.DoubleToUInt64Bits),
        };
    }

    // SplitMix64's step.
    private static ulong Mix(ulong hash, ulong value)
    {
        ulong mixed = (hash ^ value) + 0x9e3779b97f4a7c15;
        mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
        return mixed ^ (mixed >> 31);
    }
}
