using System.Runtime.CompilerServices;
using Kindling.Distributed;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// A copy of some rows, with their present features as a model's trees compare them. It is the same from any source,
/// layout and division among workers, so the search that runs on it is too.
/// </summary>
/// <param name="Features">Their names and kinds, with no categories to match.</param>
/// <param name="Offsets">Row r has the entries from element r up to element r + 1.</param>
/// <param name="Columns">Ascending within a row.</param>
/// <param name="Values">The value of each entry.</param>
/// <param name="Targets">With labels that are the numbers of classes.</param>
internal sealed record CodedRows(FeatureSchema Features, int[] Offsets, int[] Columns, float[] Values, Targets Targets)
{
    public int Count => Offsets.Length - 1;

    /// <summary>
    /// Every worker gives some of its rows, ascending and with their targets, and gets those of all.
    /// </summary>
    public static CodedRows Gather(
        DMatrix data, Targets own, SchemaMatcher matcher, FeatureSchema features, int[] rows, Worker? worker)
    {
        (List<int> sizes, List<int> columns, List<float> values) = Read(data, matcher, rows);
        int[] offsets = worker.Concatenate<int>([.. sizes]).ToOffsets();
        return new CodedRows(
            new FeatureSchema { Count = features.Count, Names = features.Names, Categorical = features.Categorical },
            offsets,
            worker.Concatenate<int>([.. columns]),
            worker.Concatenate<float>([.. values]),
            new Targets(
                offsets.Length - 1,
                worker.Concatenate(own.Labels),
                worker.Concatenate(own.Weights),
                worker.Concatenate(own.BaseMargins),
                worker.Concatenate(own.GroupSizes)));
    }

    /// <summary>Each pair of a categorical feature and a code that some rows hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public HashSet<long> CategoriesIn(int[] rows)
    {
        HashSet<long> categories = [];
        foreach (int row in Features.Categorical is null ? [] : rows)
        {
            for (int entry = Offsets[row]; entry < Offsets[row + 1]; entry++)
            {
                if (Features.IsCategorical(Columns[entry]))
                {
                    categories.Add(CategoryAt(entry));
                }
            }
        }

        return categories;
    }

    /// <summary>Copies some rows, in whole queries.</summary>
    /// <param name="rows">In any order.</param>
    /// <param name="seen">If not null, any other category becomes missing, as it does for a finished model.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DMatrix Take(int[] rows, HashSet<long>? seen = null)
    {
        bool isSparse = 2L * Values.Length < (long)Count * Features.Count;
        long[] offsets = new long[rows.Length + 1];
        for (int place = 0; place < rows.Length; place++)
        {
            int entries = Offsets[rows[place] + 1] - Offsets[rows[place]];
            offsets[place + 1] = offsets[place] + (isSparse ? entries : Features.Count);
        }

        int[] columns = isSparse ? new int[offsets[^1]] : [];
        float[] values = new float[offsets[^1]];
        Array.Fill(values, float.NaN);
        for (int place = 0; place < rows.Length; place++)
        {
            for (int first = Offsets[rows[place]], entry = first; entry < Offsets[rows[place] + 1]; entry++)
            {
                long cell = offsets[place] + (isSparse ? entry - first : Columns[entry]);
                bool isUnseen = Features.IsCategorical(Columns[entry]) && seen?.Contains(CategoryAt(entry)) == false;
                values[cell] = isUnseen ? float.NaN : Values[entry];
                if (isSparse)
                {
                    columns[cell] = Columns[entry];
                }
            }
        }

        Block block = isSparse
            ? new SparseBlock(offsets, columns, values, Features.Count)
            : new DenseBlock(values, rows.Length, Features.Count);
        var source =
            new FeatureSource([block], Features) { Missing = float.NaN, IsStreamed = false, IsSparse = isSparse };
        return new DMatrix(source, Targets.Take(rows));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe (List<int> Sizes, List<int> Columns, List<float> Values) Read(
        DMatrix data, SchemaMatcher matcher, int[] rows)
    {
        (List<int> sizes, List<int> columns, List<float> values) = ([], [], []);
        (int[] rowColumns, float[] rowValues) = (new int[matcher.FeatureCount], new float[matcher.FeatureCount]);
        using var buffers = new Pins();
        int* pinnedColumns = buffers.Add(rowColumns);
        float* pinnedValues = buffers.Add(rowValues);
        foreach ((Block block, long firstRow) in data.Read())
        {
            using var pins = new Pins();
            KindlingBatch batch = block.Pin(matcher, firstRow, pins);
            while (sizes.Count < rows.Length && rows[sizes.Count] - firstRow is var row && row < block.RowCount)
            {
                int size;
                Native.BatchRow(&batch, firstRow, row, pinnedColumns, pinnedValues, &size).ThrowIfFailed();
                if (batch.Layout == KindlingLayout.Sparse)
                {
                    Array.Sort(rowColumns, rowValues, 0, size);
                }

                sizes.Add(size);
                columns.AddRange(rowColumns.AsSpan(0, size));
                values.AddRange(rowValues.AsSpan(0, size));
            }
        }

        return (sizes, columns, values);
    }

    // A long's hash is the exclusive or of its halves, which would make the features' codes collide.
    private long CategoryAt(int entry) => ((long)Values[entry] * Features.Count) + Columns[entry];
}
