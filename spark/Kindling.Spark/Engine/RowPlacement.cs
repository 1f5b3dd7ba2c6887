using System.Numerics;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>
/// The SQL that gives rows one order, whatever the cluster, and each worker a stretch of it. Select
/// <see cref="Selection"/> from the renamed columns, repartition by <see cref="Key"/>, and sort each partition by
/// <see cref="SortKeys"/>. Partition r is then rank r.
/// </summary>
internal sealed class RowPlacement
{
    private const string Order = "kindling_order";

    /// <param name="columnCount">How many columns the task reads.</param>
    /// <param name="workers">How many workers share the rows.</param>
    /// <param name="group">The position of a column whose equal values must stay adjacent.</param>
    public RowPlacement(int columnCount, int workers, int? group)
    {
        string[] columns = SqlText.TaskColumns(columnCount);
        string[] hashed = group is { } position ? [columns[position]] : columns;
        Selection = [.. columns, $"shiftrightunsigned({SqlText.Hash(hashed)}, 1) AS {Order}"];
        SortKeys = group is null ? [Order] : [Order, hashed[0], SqlText.Hash(columns)];
        Keys = FindKeys(workers);

        // The order has 63 bits, so its top 31 times N, over 2^31, is from 0 to N - 1.
        string rank = Invariant($"cast(shiftright(shiftright({Order}, 32) * {workers}, 31) AS int)");
        Key = $"array({string.Join(", ", Keys)})[{rank}]";
    }

    /// <summary>The task's columns, and then each row's place in the order.</summary>
    public IReadOnlyList<string> Selection { get; }

    /// <summary>The expression to repartition by.</summary>
    public string Key { get; }

    /// <summary>For each rank, the least key that Spark sends to the partition of that number.</summary>
    public IReadOnlyList<int> Keys { get; }

    /// <summary>The expressions to sort each partition by, ascending.</summary>
    public IReadOnlyList<string> SortKeys { get; }

    /// <summary>Spark's <c>hash</c> of an int: 32-bit Murmur3 with seed 42.</summary>
    public static int Murmur3(int value)
    {
        uint block = BitOperations.RotateLeft((uint)value * 0xcc9e2d51, 15) * 0x1b873593;
        uint hash = ((BitOperations.RotateLeft(42 ^ block, 13) * 5) + 0xe6546b64) ^ sizeof(int);
        hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
        hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
        return (int)(hash ^ (hash >> 16));
    }

    private static int[] FindKeys(int workers)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(workers);
        int[] keys = new int[workers];
        Array.Fill(keys, -1);
        for (int key = 0, found = 0; found < workers; key++)
        {
            int partition = ((Murmur3(key) % workers) + workers) % workers;
            if (keys[partition] < 0)
            {
                keys[partition] = key;
                found++;
            }
        }

        return keys;
    }
}
