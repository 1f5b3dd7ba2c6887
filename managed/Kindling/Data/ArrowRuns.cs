using Apache.Arrow;

namespace Kindling;

/// <summary>A run-end encoded array: the row at which each run ends, and the value of each run.</summary>
internal static class ArrowRuns
{
    // The oldest Arrow that we support has no class for it.
    private const string TypeName = "run_end_encoded";

    /// <summary>The value of each run, or null if the array is of another type.</summary>
    public static IArrowArray? ValuesOf(IArrowArray array) =>
        array.Data.DataType.Name == TypeName ? ArrowArrayFactory.BuildArray(array.Data.Children[1]) : null;

    public static int[] RunOfEachRow(IArrowArray array, string name)
    {
        Column ends = ArrowColumn.View(ArrowArrayFactory.BuildArray(array.Data.Children[0]), name);
        int[] runs = new int[array.Length];
        for (int row = 0, run = 0; row < runs.Length; row++)
        {
            while (run < ends.Length && ends[run] <= array.Offset + row)
            {
                run++;
            }

            runs[row] = run < ends.Length ? run : throw ArrowColumn.Damaged(name);
        }

        return runs;
    }
}
