using System.Runtime.CompilerServices;

namespace Kindling;

/// <summary>Reads some columns with all the digits that their source has.</summary>
internal static class ColumnScan
{
    /// <summary>
    /// Gives each finite value that is not missing, in the rows of positive weight. A column's rows come in order.
    /// </summary>
    /// <param name="features">The rows.</param>
    /// <param name="targets">Their weights.</param>
    /// <param name="wanted">The columns. The reader may clear any, and the pass ends when none is left.</param>
    /// <param name="read">Takes a row, a column and a value.</param>
    /// <param name="cancellation">Stops it between strips of rows.</param>
    public static void Run(
        FeatureSource features, Targets targets, bool[] wanted, CellReader read, CancellationToken cancellation)
    {
        if (!wanted.Contains(true))
        {
            return;
        }

        foreach ((Block block, long firstRow) in features.Read(targets.RowCount))
        {
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            void ReadPresent(long row, int column, double value)
            {
                float rounded = (float)value;
                if (float.IsFinite(rounded) && rounded != features.Missing && targets.HasWeight(firstRow + row))
                {
                    read(firstRow + row, column, value);
                }
            }

            // Sparse rows take no longer for being wide.
            foreach ((int first, int rows) in block is SparseBlock ? [(0, block.RowCount)] : block.Strips())
            {
                cancellation.ThrowIfCancellationRequested();
                block.ReadCells(first, rows, wanted, ReadPresent);
                if (!wanted.Contains(true))
                {
                    return;
                }
            }
        }
    }
}
