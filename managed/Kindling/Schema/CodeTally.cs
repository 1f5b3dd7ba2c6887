namespace Kindling;

/// <summary>Finds the category codes that some columns of dense or sparse data hold.</summary>
internal sealed class CodeTally
{
    // Larger codes are rare and far apart, so they are kept in a set.
    private const int MostFlags = 1 << 20;

    private readonly HashSet<int> _large = [];
    private readonly float _missing;
    private bool[] _isFound = [];

    private CodeTally(float missing) => _missing = missing;

    private IEnumerable<int> Codes =>
        Enumerable.Range(0, _isFound.Length).Where(code => _isFound[code]).Concat(_large.Order());

    /// <summary>The codes of each column, ascending. Rows of weight zero do not count.</summary>
    public static int[][] Find(FeatureSource data, Targets targets, int[] columns, CancellationToken cancellation)
    {
        if (columns is [])
        {
            return [];
        }

        var tallies = new CodeTally?[data.Declared.Count];
        Array.ForEach(columns, column => tallies[column] = new CodeTally(data.Missing));
        foreach ((Block block, long firstRow) in data.Read(targets.RowCount))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach ((int first, int count) in RunsWithWeight(targets, block, firstRow))
            {
                if (block is DenseBlock dense)
                {
                    ReadOnlySpan<float> rows = dense.ValuesOf(first, count);
                    foreach (int column in columns)
                    {
                        tallies[column]!.AddColumn(rows[column..], block.ColumnCount);
                    }
                }
                else
                {
                    var sparse = (SparseBlock)block;
                    AddEntries(tallies, sparse.ColumnsOf(first, count), sparse.ValuesOf(first, count));
                }
            }
        }

        return Array.ConvertAll(columns, column => tallies[column]!.Codes.ToArray());
    }

    /// <summary>The block's rows that have weight, in runs that are short enough to stay in the cache.</summary>
    private static IEnumerable<(int First, int Count)> RunsWithWeight(Targets targets, Block block, long firstRow)
    {
        int most = DenseBlock.CachedRows(block.ColumnCount);
        for (int first = 0, end = 0; first < block.RowCount; first = end = Math.Max(end, first + 1))
        {
            while (end < block.RowCount && end - first < most && targets.HasWeight(firstRow + end))
            {
                end++;
            }

            if (end > first)
            {
                yield return (first, end - first);
            }
        }
    }

    private static void AddEntries(CodeTally?[] tallies, ReadOnlySpan<int> columns, ReadOnlySpan<float> values)
    {
        for (int entry = 0; entry < columns.Length; entry++)
        {
            tallies[columns[entry]]?.AddColumn(values.Slice(entry, 1), stride: 1);
        }
    }

    private void AddColumn(ReadOnlySpan<float> column, int stride)
    {
        for (int cell = 0; cell < column.Length; cell += stride)
        {
            // The core refuses a value that is no code, with its row.
            float value = column[cell];
            if (!CategoryCode.IsFlagged(value, _isFound) && value != _missing && CategoryCode.IsValid(value))
            {
                Add((int)value);
            }
        }
    }

    private void Add(int code)
    {
        if (code >= MostFlags)
        {
            _large.Add(code);
            return;
        }

        if (code >= _isFound.Length)
        {
            Array.Resize(ref _isFound, Math.Min(2 * (code + 1), MostFlags));
        }

        _isFound[code] = true;
    }
}
