using Kindling.Interop;

namespace Kindling;

/// <summary>Separate columns. Each is made when it is first needed, so one that no model uses costs nothing.</summary>
/// <param name="rowCount">The rows.</param>
/// <param name="columnCount">The columns.</param>
/// <param name="makeColumn">Gives a column.</param>
/// <param name="makeNames">Gives a column as categories, where that is not simply by spelling it.</param>
internal sealed class ColumnBlock(
    int rowCount, int columnCount, Func<int, Column> makeColumn, Func<int, Column>? makeNames = null)
    : Block(rowCount, columnCount)
{
    private readonly Column?[] _columns = new Column?[columnCount];
    private readonly Column?[] _names = new Column?[columnCount];

    public Column this[int index] => _columns[index] ??= makeColumn(index);

    public Column AsNames(int index) => _names[index] ??= makeNames?.Invoke(index) ?? this[index].AsNames();

    // A copy holds doubles, which would spell a float or a long integer in another way.
    public override Block Take(int[] rows) =>
        new ColumnBlock(rows.Length, ColumnCount, index => this[index].Take(rows), index => AsNames(index).Take(rows));

    public override void ReadCells(int firstRow, int rows, bool[] wanted, CellReader read)
    {
        for (int column = 0; column < ColumnCount; column++)
        {
            if (wanted[column])
            {
                this[column].Read(firstRow, rows, column, wanted, read);
            }
        }
    }

    protected override unsafe KindlingBatch PinValues(SchemaMatcher matcher, long firstRow, Pins pins)
    {
        var columns = new KindlingColumn[matcher.FeatureCount];
        for (int feature = 0; feature < columns.Length; feature++)
        {
            Column column = matcher.Match(feature, this, firstRow);
            columns[feature] = new KindlingColumn
            {
                Type = column.Type,
                Values = pins.Add(column.Values),
                Validity = pins.Add(column.Validity),
                Offset = column.Offset,
                Stride = 1,
                Lookup = pins.Add(column.Lookup),
                LookupCount = column.Lookup?.Length ?? 0,
            };
        }

        return PinColumns(columns, matcher, pins);
    }
}
