using Kindling.Interop;
using static System.FormattableString;

namespace Kindling;

/// <summary>A row-major table.</summary>
internal sealed class DenseBlock(ReadOnlyMemory<float> values, int rowCount, int columnCount)
    : Block(rowCount, columnCount)
{
    /// <summary>How many rows stay in the first cache, about 16 KiB, while their columns are read one by one.</summary>
    public static int CachedRows(int columns) => Math.Max(1, 4096 / Math.Max(1, columns));

    public static void CheckShape(int length, int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        if (length != (long)rows * columns)
        {
            throw new DataValidationException(
                Invariant(
                    $"There are {length} values, but {rows} rows of {columns} features need {(long)rows * columns}."));
        }
    }

    public static T[] TakeRows<T>(ReadOnlySpan<T> table, int width, int[] rows)
    {
        var taken = new T[rows.Length * width];
        for (int index = 0; index < rows.Length; index++)
        {
            table.Slice(rows[index] * width, width).CopyTo(taken.AsSpan(index * width));
        }

        return taken;
    }

    public ReadOnlySpan<float> ValuesOf(int firstRow, int rows) =>
        values.Span.Slice(firstRow * ColumnCount, rows * ColumnCount);

    public override Block Take(int[] rows) =>
        new DenseBlock(TakeRows(values.Span, ColumnCount, rows), rows.Length, ColumnCount);

    public override void ReadCells(int firstRow, int rows, bool[] wanted, CellReader read)
    {
        ReadOnlySpan<float> table = values.Span;
        ReadOnlySpan<float> remainders = Remainders.Span;
        for (int column = 0; column < ColumnCount; column++)
        {
            for (int row = firstRow; wanted[column] && row < firstRow + rows; row++)
            {
                read(row, column, Unrounded(table, remainders, (row * ColumnCount) + column));
            }
        }
    }

    protected override unsafe KindlingBatch PinValues(SchemaMatcher matcher, long firstRow, Pins pins)
    {
        float* table = pins.Add(values);
        if (matcher.TakesAsTheyStand(values.Span))
        {
            return new KindlingBatch { Layout = KindlingLayout.Dense, Values = table, Missing = matcher.Missing };
        }

        var columns = new KindlingColumn[matcher.FeatureCount];
        for (int feature = 0; feature < columns.Length; feature++)
        {
            int source = matcher.SourceOf(feature);
            Recoding? recoding = matcher.Recode(feature);
            if (recoding is null && matcher.CopyIfNeeded(feature, values.Span, firstRow) is { } matched)
            {
                float* copy = pins.Add(matched);
                columns[feature] = new KindlingColumn { Type = KindlingValueType.Float32, Values = copy, Stride = 1 };
                continue;
            }

            recoding?.Check(RowCount, firstRow, row => matcher.Present(values.Span[(row * ColumnCount) + source]));
            columns[feature] = new KindlingColumn
            {
                Type = KindlingValueType.Float32,
                Values = table,
                Offset = source,
                Stride = ColumnCount,
                Lookup = pins.Add(recoding?.Lookup),
                LookupCount = recoding?.Lookup.Length ?? 0,
            };
        }

        return PinColumns(columns, matcher, pins);
    }
}
