namespace Kindling.Cli.Diagnostics;

/// <summary>Seeded tables whose labels count from 0, and so suit regression, counts and classes alike.</summary>
internal static class SyntheticData
{
    /// <summary>Numbers, numbers with gaps, a few integers, 3 categories and many, three times over.</summary>
    public static DMatrix Dense(int rows, int classes = 3, int categories = 40, int? queryRows = null)
    {
        const int Kinds = 5;
        const int Columns = 3 * Kinds;
        var random = new Random(1);
        float[] values = new float[checked(rows * Columns)];
        for (int cell = 0; cell < values.Length; cell++)
        {
            values[cell] = (cell % Kinds) switch
            {
                0 => random.NextSingle(),
                1 => random.Next(5) == 0 ? float.NaN : random.NextSingle(),
                2 => random.Next(7),
                3 => random.Next(3),
                _ => random.Next(categories),
            };
        }

        return DMatrix.FromDense(values, rows, Columns, Labels(values, Columns, classes), new()
        {
            CategoricalFeatures = [.. Enumerable.Range(0, Columns).Where(column => column % Kinds >= 3)],
            GroupIds = queryRows is int size ? Enumerable.Range(0, rows).Select(row => (long)row / size).ToArray() : [],
        });
    }

    /// <summary>Numbers with no gaps, as k-means, PCA and linear regression need.</summary>
    public static DMatrix Numbers(int rows)
    {
        const int Columns = 10;
        var random = new Random(3);
        float[] values = [.. Enumerable.Range(0, checked(rows * Columns)).Select(_ => random.NextSingle())];
        return DMatrix.FromDense(values, rows, Columns, Labels(values, Columns));
    }

    /// <summary>Each row has one value in each of 4 fields of 50 columns.</summary>
    public static DMatrix Sparse(int rows)
    {
        const int Fields = 4;
        const int Width = 50;
        var random = new Random(2);
        int[] columns = [.. Enumerable.Range(0, checked(rows * Fields)).Select(entry =>
            (entry % Fields * Width) + random.Next(Width))];
        float[] values = Array.ConvertAll(columns, _ => (float)random.Next(12));
        long[] offsets = [.. Enumerable.Range(0, rows + 1).Select(row => (long)row * Fields)];
        return DMatrix.FromCsr(offsets, columns, values, Fields * Width, Labels(values, Fields));
    }

    private static float[] Labels(float[] values, int perRow, int classes = 3) =>
    [
        .. values.Chunk(perRow).Select(row => row.Sum(value => float.IsNaN(value) ? 0.3f : MathF.Sin(3 * value)))
            .Select(score => MathF.Floor(MathF.Abs(score) / 2) % classes),
    ];
}
