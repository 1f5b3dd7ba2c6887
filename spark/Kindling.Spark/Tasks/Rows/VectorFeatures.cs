using Kindling.Models;

namespace Kindling.Spark.Tasks;

/// <summary>Reads a column of arrays or vectors as the rows of a matrix.</summary>
/// <param name="columns">Names the one column.</param>
/// <param name="width">The elements of each row.</param>
/// <param name="model">The model that will read them, if there is one yet.</param>
internal sealed class VectorFeatures(FeatureColumns columns, int width, FeatureSchema? model)
{
    private const int NumbersPerBatch = 1 << 22;

    // Only then does a sparse matrix, to which an absent entry is missing, mean what a sparse vector does.
    private bool IsZeroMissing => columns.Missing == 0 || (model is not null && MissingRules.Of(model).Shared == 0);

    /// <summary>Batches that are made as they are asked for.</summary>
    public IEnumerable<DataBatch> Read(ArrowVectors vectors)
    {
        IEnumerable<float> infinities =
            vectors.StoredValues.Where(value => float.IsInfinity((float)value)).Select(value => (float)value);
        if (!infinities.Distinct().All(IsMissing))
        {
            throw new DataValidationException(
                "An element is infinite, or too large for float32. Use NaN for a missing value.",
                column: columns.Names[0]);
        }

        if (IsZeroMissing && vectors.HasSparseRows)
        {
            return [Sparse(vectors)];
        }

        int batchRows = Math.Max(1, NumbersPerBatch / Math.Max(1, width));
        return Enumerable.Range(0, vectors.RowCount).Chunk(batchRows).Select(rows => Dense(vectors, rows));
    }

    private bool IsMissing(float value) =>
        value == columns.Missing || (model?.Any(feature => feature.MissingValues.Contains(value)) ?? false);

    private DataBatch Dense(ArrowVectors vectors, int[] rows)
    {
        float[] table = new float[rows.Length * width];
        float[] remainders = new float[table.Length];
        double[] elements = new double[width];
        for (int index = 0, cell = 0; index < rows.Length; index++)
        {
            vectors.Read(rows[index], elements.AsSpan());
            foreach (double element in elements)
            {
                (table[cell], remainders[cell]) = ((float)element, Float32.RemainderOf(element));
                cell++;
            }
        }

        var block = new DenseBlock(table, rows.Length, width) { Remainders = Float32.Keep(remainders) };
        return new DataBatch(block, labels: default);
    }

    private DataBatch Sparse(ArrowVectors vectors)
    {
        long[] offsets = new long[vectors.RowCount + 1];
        int[] elements = new int[vectors.StoredValues.Count];
        float[] values = new float[elements.Length];
        float[] remainders = new float[elements.Length];
        int end = 0;
        for (int row = 0; row < vectors.RowCount; row++)
        {
            ArrowVectors.Entries entries = vectors.EntriesOf(row, width);
            for (int entry = 0; entry < entries.Values.Length; entry++)
            {
                elements[end] = entries.ElementOf(entry);
                values[end] = (float)entries.Values[entry];
                remainders[end] = Float32.RemainderOf(entries.Values[entry]);
                end++;
            }

            offsets[row + 1] = end;
        }

        var block = new SparseBlock(offsets, elements, values, width) { Remainders = Float32.Keep(remainders) };
        return new DataBatch(block, labels: default);
    }
}
