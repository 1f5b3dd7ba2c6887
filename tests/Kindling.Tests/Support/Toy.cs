namespace Kindling.Tests.Support;

/// <summary>A small dense table with a smooth signal, missing values and a last column of six category codes.</summary>
internal sealed record Toy(float[] Values, float[] Labels)
{
    public const int Columns = 5;

    public static DMatrixOptions Categorical { get; } = new() { CategoricalFeatures = [Columns - 1] };

    public int Rows => Values.Length / Columns;

    public static Toy Make(int rows = 300, int seed = 1)
    {
        var random = new Random(seed);
        float Cell(int column) => random.Next(12) == 0 ? float.NaN
            : column == Columns - 1 ? random.Next(6)
            : (random.NextSingle() * 4) - 2;
        float[] values = [.. Enumerable.Range(0, rows * Columns).Select(cell => Cell(cell % Columns))];
        float Label(float[] row) =>
            row[0] + MathF.Sin(3 * row[1]) + (row[2] * row[3] / 2) + (row[4] % 2) + random.NextSingle();
        return new Toy(
            values, [.. values.Select(value => float.IsNaN(value) ? 0.5f : value).Chunk(Columns).Select(Label)]);
    }

    public float[] Row(int row) => Values[(row * Columns)..((row + 1) * Columns)];

    public float[] Column(int column) => [.. Values.Chunk(Columns).Select(row => row[column])];

    public Toy Relabel(Func<float, float> change) => this with { Labels = [.. Labels.Select(change)] };

    public Toy Take(IEnumerable<int> rows) =>
        new(
            [.. rows.SelectMany(Row)],
            [.. rows.SelectMany(row => Labels.Skip(row * Labels.Length / Rows).Take(Labels.Length / Rows))]);

    public DMatrix Dense(DMatrixOptions? options = null) => DMatrix.FromDense(Values, Rows, Columns, Labels, options);

    public DMatrix Sparse(DMatrixOptions? options = null)
    {
        int[] present = [.. Enumerable.Range(0, Values.Length).Where(cell => !float.IsNaN(Values[cell]))];
        long[] offsets =
            [.. Enumerable.Range(0, Rows + 1).Select(row => (long)present.Count(cell => cell < row * Columns))];
        int[] columns = [.. present.Select(cell => cell % Columns)];
        float[] values = [.. present.Select(cell => Values[cell])];
        return DMatrix.FromCsr(offsets, columns, values, Columns, Labels, options);
    }

    /// <summary>Batches that share one buffer, as a reader of files would give.</summary>
    public IEnumerable<DataBatch> Batches(int size)
    {
        float[] buffer = new float[size * Columns];
        foreach (Toy part in Enumerable.Range(0, Rows).Chunk(size).Select(Take))
        {
            part.Values.CopyTo(buffer, 0);
            yield return DataBatch.FromDense(buffer.AsMemory(0, part.Values.Length), part.Rows, Columns, part.Labels);
        }
    }
}
