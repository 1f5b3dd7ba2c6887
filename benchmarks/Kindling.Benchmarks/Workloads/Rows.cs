namespace Kindling.Benchmarks.Workloads;

/// <summary>Labelled rows of 32-bit floats: row-major, or compressed sparse rows if there are offsets.</summary>
internal sealed record Rows(float[] Values, float[] Labels, int ColumnCount)
{
    public int Count => Labels.Length;

    /// <summary>The columns that hold category codes.</summary>
    public int[] Categorical { get; init; } = [];

    public bool[] CategoricalFlags => [.. Enumerable.Range(0, ColumnCount).Select(Categorical.Contains)];

    /// <summary>The rows of each query but the last, or zero if there are no queries.</summary>
    public int QueryRows { get; init; }

    public long[] QuerySizes => QueryRows == 0
        ? []
        : [.. Enumerable.Range(0, (Count + QueryRows - 1) / QueryRows)
            .Select(query => Math.Min(QueryRows, Count - (query * QueryRows)))];

    public long[]? RowOffsets { get; init; }

    public int[] ColumnIndices { get; init; } = [];

    /// <summary>The same rows in row-major form, with NaN for an absent entry.</summary>
    public Rows ToDense()
    {
        if (RowOffsets is not { } offsets)
        {
            return this;
        }

        float[] values = [.. Enumerable.Repeat(float.NaN, Count * ColumnCount)];
        for (int row = 0; row < Count; row++)
        {
            for (long entry = offsets[row]; entry < offsets[row + 1]; entry++)
            {
                values[(row * ColumnCount) + ColumnIndices[entry]] = Values[entry];
            }
        }

        return this with { Values = values, RowOffsets = null, ColumnIndices = [] };
    }

    /// <summary>A copy of some dense rows, in any order and with repeats.</summary>
    public Rows Pick(int[] rows) => this with
    {
        Values = [.. rows.SelectMany(row => Values[(row * ColumnCount)..((row + 1) * ColumnCount)])],
        Labels = Array.ConvertAll(rows, row => Labels[row]),
    };

    /// <summary>A copy of the first rows.</summary>
    public Rows Take(int count) => this with
    {
        Values = Values[..(int)(RowOffsets?[count] ?? (count * ColumnCount))],
        Labels = Labels[..count],
        RowOffsets = RowOffsets?[..(count + 1)],
        ColumnIndices = ColumnIndices[..(int)(RowOffsets?[count] ?? 0)],
    };
}
