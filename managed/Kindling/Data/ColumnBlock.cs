using Kindling.Interop;

namespace Kindling;

/// <summary>Separate columns. Each is made when it is first needed, so one that no model uses costs nothing.</summary>
internal sealed class ColumnBlock(int rowCount, int columnCount, Func<int, Column> makeColumn)
    : Block(rowCount, columnCount)
{
    private readonly Column?[] _columns = new Column?[columnCount];

    public Column this[int index] => _columns[index] ??= makeColumn(index);

    public override Block Take(int[] rows) =>
        new ColumnBlock(rows.Length, ColumnCount, index => this[index].Take(rows));

    protected override unsafe KindlingBatch PinValues(Alignment alignment, long firstRow, Pins pins)
    {
        var columns = new KindlingColumn[alignment.FeatureCount];
        for (int feature = 0; feature < columns.Length; feature++)
        {
            Column column = this[alignment.SourceOf(feature)];
            Recoding? recoding = alignment.Recode(feature, column.Names);
            recoding?.CheckSeen(RowCount, firstRow, row => column[row]);
            columns[feature] = new KindlingColumn
            {
                Type = column.Type,
                Values = pins.Add(column.Values),
                Validity = pins.Add(column.Validity),
                Offset = column.Offset,
                Stride = 1,
                Lookup = pins.Add(recoding?.Lookup),
                LookupCount = recoding?.Lookup.Length ?? 0,
            };
        }

        return PinColumns(columns, alignment, pins);
    }
}
