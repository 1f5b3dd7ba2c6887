using Kindling.Interop;

namespace Kindling;

/// <summary>Takes one value, with all the digits that its source has.</summary>
internal delegate void CellReader(long row, int column, double value);

/// <summary>The features of consecutive rows, in the caller's memory.</summary>
internal abstract class Block(int rowCount, int columnCount)
{
    private const int CellsPerStrip = 1 << 18;

    public int RowCount => rowCount;

    public int ColumnCount => columnCount;

    /// <summary>
    /// For each value of dense or sparse rows, what rounding it to float32 took away; empty if that is nothing.
    /// </summary>
    public ReadOnlyMemory<float> Remainders { get; init; }

    /// <summary>A native view of the model's features, in the model's order and codes.</summary>
    /// <param name="matcher">Where the features are.</param>
    /// <param name="firstRow">The place of this block in its data, for errors.</param>
    /// <param name="pins">Keeps the view valid.</param>
    public KindlingBatch Pin(SchemaMatcher matcher, long firstRow, Pins pins) =>
        PinValues(matcher, firstRow, pins) with { RowCount = rowCount, ColumnCount = matcher.FeatureCount };

    /// <summary>Copies some rows.</summary>
    public abstract Block Take(int[] rows);

    /// <summary>Runs of rows that are small enough to copy, at their own width or another.</summary>
    public IEnumerable<(int First, int Rows)> Strips(int? width = null)
    {
        int most = Math.Max(1, CellsPerStrip / Math.Max(1, width ?? columnCount));
        for (long first = 0; first < rowCount; first += most)
        {
            yield return ((int)first, (int)Math.Min(most, rowCount - first));
        }
    }

    /// <summary>Gives what some rows store in each column, for as long as that column is wanted.</summary>
    public abstract void ReadCells(int firstRow, int rows, bool[] wanted, CellReader read);

    protected static double Unrounded(ReadOnlySpan<float> values, ReadOnlySpan<float> remainders, int index) =>
        remainders.IsEmpty ? values[index] : (double)values[index] + remainders[index];

    protected static unsafe KindlingBatch PinColumns(KindlingColumn[] columns, SchemaMatcher matcher, Pins pins) =>
        new() { Layout = KindlingLayout.Columns, Columns = pins.Add(columns), Missing = matcher.Missing };

    protected abstract KindlingBatch PinValues(SchemaMatcher matcher, long firstRow, Pins pins);
}
