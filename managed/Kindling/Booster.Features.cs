using Kindling.Interop;

namespace Kindling;

public sealed partial class Booster
{
    /// <summary>Copies some rows as the model sees them, for instance to plot beside their SHAP values.</summary>
    /// <param name="data">Its features and categories are matched to the model's, as they are for prediction.</param>
    /// <param name="rows">The places of the rows, in ascending order.</param>
    /// <returns>
    /// A row-major table in the model's order, with categories as its codes and NaN for a missing value.
    /// </returns>
    /// <exception cref="DataValidationException">A feature is absent.</exception>
    public float[] GetFeatures(DMatrix data, ReadOnlySpan<int> rows)
    {
        ArgumentNullException.ThrowIfNull(data);
        for (int index = 0; index < rows.Length; index++)
        {
            if (rows[index] < (index == 0 ? 0 : rows[index - 1] + 1L) || rows[index] >= data.RowCount)
            {
                throw new ArgumentOutOfRangeException(nameof(rows), "The rows must ascend, and lie within the data.");
            }
        }

        var matcher = new SchemaMatcher(Model.Schema, data.Features);
        float[] table = new float[Predictor.ArrayLength((Int128)rows.Length * FeatureCount)];
        int copied = 0;
        foreach ((Block block, long firstRow) in data.Read())
        {
            List<int> within = [];
            for (int next = copied; next < rows.Length && rows[next] < firstRow + block.RowCount; next++)
            {
                within.Add((int)(rows[next] - firstRow));
            }

            using var pins = new Pins();
            KindlingBatch batch = within is [] ? default : block.Take([.. within]).Pin(matcher, firstRow, pins);
            for (int row = 0; row < within.Count; row++)
            {
                CopyRow(batch, row, table.AsSpan(copied++ * FeatureCount, FeatureCount));
            }
        }

        return table;
    }

    private static unsafe void CopyRow(KindlingBatch batch, int row, Span<float> features)
    {
        float Present(float value) => value == batch.Missing ? float.NaN : value;

        if (batch.Layout == KindlingLayout.Sparse)
        {
            features.Fill(float.NaN);
            for (long entry = batch.RowOffsets[row]; entry < batch.RowOffsets[row + 1]; entry++)
            {
                features[batch.ColumnIndices[entry]] = Present(batch.Values[entry]);
            }

            return;
        }

        for (int feature = 0; feature < features.Length; feature++)
        {
            if (batch.Layout == KindlingLayout.Dense)
            {
                features[feature] = Present(batch.Values[((long)row * features.Length) + feature]);
                continue;
            }

            // Rows that were taken from a block are floats or doubles, with NaN for a null.
            KindlingColumn column = batch.Columns[feature];
            long place = column.Offset + ((long)row * column.Stride);
            bool isSingle = column.Type == KindlingValueType.Float32;
            double value = isSingle ? ((float*)column.Values)[place] : ((double*)column.Values)[place];

            // Dense codes are the user's numbers, but a dictionary's indices are not, so none of those means missing.
            double code = isSingle ? Present((float)value) : value;
            features[feature] = column.Lookup is null ? Present((float)value)
                : code >= 0 && code < column.LookupCount ? column.Lookup[(int)code]
                : float.NaN;
        }
    }
}
