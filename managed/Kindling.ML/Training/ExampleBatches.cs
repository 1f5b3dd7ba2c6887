namespace Kindling.ML;

/// <summary>Lays examples out for the core. What a vector omits is zero, but what CSR omits is missing.</summary>
internal static class ExampleBatches
{
    private const int BatchCells = 1 << 20;

    // An entry of a sparse vector takes twice the room of a cell.
    private const int MostCellsPerEntry = 4;

    public static DMatrix Load(Example[] rows, bool zeroIsMissing, DMatrixOptions options)
    {
        int width = rows[0].Features.Length;
        long entries = rows.Sum(row => (long)row.Features.GetValues().Length);
        long cellsPerRow = zeroIsMissing ? entries / rows.Length : width;
        IEnumerable<DataBatch> batches = rows
            .Chunk((int)Math.Max(1, BatchCells / Math.Max(1, cellsPerRow)))
            .Select(chunk => (zeroIsMissing ? Sparse(chunk, width) : Dense(chunk, width)) with
            {
                Weights = chunk.Select(row => row.Weight).OfType<float>().ToArray(),
                GroupIds = chunk.Select(row => row.Query).OfType<long>().ToArray(),
            });

        // Rows that are mostly zeros are filled in a batch at a time, whenever the core reads them.
        bool streamed = cellsPerRow * rows.Length > MostCellsPerEntry * entries;
        return DataLoader.Load(streamed ? batches : [.. batches], options, streamed);
    }

    private static DataBatch Dense(Example[] rows, int width)
    {
        float[] values = new float[rows.Length * width];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Features.CopyTo(values.AsSpan(row * width, width));
        }

        return DataBatch.FromDense(values, rows.Length, width, Labels(rows));
    }

    private static DataBatch Sparse(Example[] rows, int width)
    {
        List<long> offsets = [0];
        List<int> slots = [];
        List<float> values = [];
        foreach (Example row in rows)
        {
            foreach ((int slot, float value) in row.Features.Items().Where(entry => entry.Value != 0))
            {
                slots.Add(slot);
                values.Add(value);
            }

            offsets.Add(values.Count);
        }

        return DataBatch.FromCsr(offsets.ToArray(), slots.ToArray(), values.ToArray(), width, Labels(rows));
    }

    private static float[] Labels(Example[] rows) => Array.ConvertAll(rows, row => row.Label);
}
