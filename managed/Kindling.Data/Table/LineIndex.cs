namespace Kindling.Data.Table;

/// <summary>The line of each row. Only the rows that do not follow on the next line take any memory.</summary>
internal sealed class LineIndex
{
    private readonly List<long> _firstRows = [];
    private readonly List<long> _linesAhead = [];

    public long RowCount { get; private set; }

    public void AddRow(long line)
    {
        if (_linesAhead.Count == 0 || _linesAhead[^1] != line - RowCount)
        {
            _firstRows.Add(RowCount);
            _linesAhead.Add(line - RowCount);
        }

        RowCount++;
    }

    public long LineOf(long row)
    {
        int run = _firstRows.BinarySearch(row);
        return row + _linesAhead[run >= 0 ? run : ~run - 1];
    }
}
