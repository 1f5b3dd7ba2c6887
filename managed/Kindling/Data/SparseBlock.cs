using Kindling.Interop;
using static System.FormattableString;

namespace Kindling;

/// <summary>Compressed sparse rows.</summary>
internal sealed class SparseBlock(
    ReadOnlyMemory<long> rowOffsets, ReadOnlyMemory<int> columnIndices, ReadOnlyMemory<float> values, int columnCount)
    : Block(rowOffsets.Length - 1, columnCount)
{
    /// <summary>Checks what must hold before any entry is read. The native library checks the entries.</summary>
    public void CheckStructure(long firstRow)
    {
        ReadOnlySpan<long> offsets = rowOffsets.Span;
        for (int row = 0; row < RowCount; row++)
        {
            (long begin, long end) = (offsets[row], offsets[row + 1]);
            if (begin < 0 || end < begin || end > values.Length)
            {
                throw new DataValidationException(
                    Invariant($"The offsets are {begin} and {end}, but must ascend within the {values.Length} values."),
                    firstRow + row);
            }

            ReadOnlySpan<int> columns = columnIndices.Span[(int)begin..(int)end];
            int outside = ColumnCount == 0 && !columns.IsEmpty
                ? 0
                : columns.IndexOfAnyExceptInRange(0, ColumnCount - 1);
            if (outside >= 0)
            {
                throw new DataValidationException(
                    Invariant($"The column index {columns[outside]} is outside the {ColumnCount} columns."),
                    firstRow + row);
            }
        }
    }

    public ReadOnlySpan<int> ColumnsOf(int firstRow, int rows) => columnIndices.Span[Entries(firstRow, rows)];

    public ReadOnlySpan<float> ValuesOf(int firstRow, int rows) => values.Span[Entries(firstRow, rows)];

    public override Block Take(int[] rows) => Rewrite(rows, ColumnCount, [], (_, column, value) => (column, value));

    public override void ReadCells(int firstRow, int rows, bool[] wanted, CellReader read)
    {
        ReadOnlySpan<long> offsets = rowOffsets.Span;
        ReadOnlySpan<int> columns = columnIndices.Span;
        ReadOnlySpan<float> stored = values.Span;
        ReadOnlySpan<float> remainders = Remainders.Span;
        for (int row = firstRow; row < firstRow + rows; row++)
        {
            for (int entry = (int)offsets[row]; entry < offsets[row + 1]; entry++)
            {
                if (wanted[columns[entry]])
                {
                    read(row, columns[entry], Unrounded(stored, remainders, entry));
                }
            }
        }
    }

    /// <summary>The same rows, at most so many at a time, without a copy.</summary>
    public IEnumerable<SparseBlock> Split(int mostRows)
    {
        for (int first = 0; first < RowCount; first += mostRows)
        {
            int rows = Math.Min(mostRows, RowCount - first);
            yield return new SparseBlock(rowOffsets.Slice(first, rows + 1), columnIndices, values, ColumnCount)
            {
                Remainders = Remainders,
            };
        }
    }

    /// <summary>A copy without the entries whose column is beyond the last.</summary>
    public SparseBlock WithoutExtraColumns() => Rewrite(
        [.. Enumerable.Range(0, RowCount)],
        ColumnCount,
        [],
        (_, column, value) => (column < ColumnCount ? column : -1, value));

    // A copy has had `missing` applied, and its new codes must not be taken for it.
    protected override KindlingBatch PinValues(SchemaMatcher matcher, long firstRow, Pins pins) =>
        matcher.TakesAsTheyStand(ColumnsOf(0, RowCount), ValuesOf(0, RowCount))
            ? Pin(pins) with { Missing = matcher.Missing }
            : Match(matcher, firstRow).Pin(pins) with { Missing = float.NaN };

    private Range Entries(int firstRow, int rows) =>
        rows == 0 ? ..0 : (int)rowOffsets.Span[firstRow]..(int)rowOffsets.Span[firstRow + rows];

    private unsafe KindlingBatch Pin(Pins pins) => new()
    {
        Layout = KindlingLayout.Sparse,
        RowOffsets = pins.Add(rowOffsets),
        ColumnIndices = pins.Add(columnIndices),
        Values = pins.Add(values),
        ValueCount = values.Length,
    };

    // Sparse entries have no stride to follow, so reordering or recoding them takes a passing copy.
    private SparseBlock Match(SchemaMatcher matcher, long firstRow) =>
        Rewrite([.. Enumerable.Range(0, RowCount)], matcher.FeatureCount, matcher.ImpliedZeros, (row, column, value) =>
        {
            int feature = matcher.FeatureOf(column);
            return (feature, feature < 0 ? value : matcher.Match(feature, value, firstRow + row));
        });

    // Drops an entry that is given a negative column, and adds a zero in each of some ascending columns where a row
    // has none.
    private SparseBlock Rewrite(
        int[] rows, int width, int[] zeros, Func<int, int, float, (int Column, float Value)> change)
    {
        long[] newOffsets = new long[rows.Length + 1];
        List<int> newColumns = [];
        List<float> newValues = [];
        List<float>? newRemainders = Remainders.IsEmpty ? null : [];
        int[] lastRowWith = new int[zeros.Length == 0 ? 0 : zeros[^1] + 1];
        for (int index = 0; index < rows.Length; index++)
        {
            int row = rows[index];
            for (int entry = (int)rowOffsets.Span[row]; entry < rowOffsets.Span[row + 1]; entry++)
            {
                if (change(row, columnIndices.Span[entry], values.Span[entry]) is ( >= 0 and int column, float value))
                {
                    newColumns.Add(column);
                    newValues.Add(value);
                    newRemainders?.Add(Remainders.Span[entry]);
                    if (column < lastRowWith.Length)
                    {
                        lastRowWith[column] = index + 1;
                    }
                }
            }

            foreach (int column in zeros)
            {
                if (lastRowWith[column] != index + 1)
                {
                    newColumns.Add(column);
                    newValues.Add(0);
                    newRemainders?.Add(0);
                }
            }

            newOffsets[index + 1] = newValues.Count;
        }

        return new SparseBlock(newOffsets, newColumns.ToArray(), newValues.ToArray(), width)
        {
            Remainders = newRemainders?.ToArray(),
        };
    }
}
