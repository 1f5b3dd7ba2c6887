using Kindling.Interop;

namespace Kindling;

/// <summary>The features of consecutive rows, in the caller's memory.</summary>
internal abstract class Block(int rowCount, int columnCount)
{
    public int RowCount => rowCount;

    public int ColumnCount => columnCount;

    /// <summary>A native view of the model's features, in the model's order and codes.</summary>
    /// <param name="matcher">Where the features are.</param>
    /// <param name="firstRow">The place of this block in its data, for errors.</param>
    /// <param name="pins">Keeps the view valid.</param>
    public KindlingBatch Pin(SchemaMatcher matcher, long firstRow, Pins pins) =>
        PinValues(matcher, firstRow, pins) with { RowCount = rowCount, ColumnCount = matcher.FeatureCount };

    /// <summary>Copies some rows.</summary>
    public abstract Block Take(int[] rows);

    protected static unsafe KindlingBatch PinColumns(KindlingColumn[] columns, SchemaMatcher matcher, Pins pins) =>
        new() { Layout = KindlingLayout.Columns, Columns = pins.Add(columns), Missing = matcher.Missing };

    protected abstract KindlingBatch PinValues(SchemaMatcher matcher, long firstRow, Pins pins);
}
