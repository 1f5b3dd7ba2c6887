namespace Kindling.Cli.Reports;

/// <summary>Rows drawn at random, the same in every run, with their features as the model sees them.</summary>
internal sealed class Sample : IDisposable
{
    // 128 MB of SHAP values, which is what limits the sample of a wide table or of many classes.
    private const int MostNumbers = 1 << 25;

    private readonly int _width;

    public Sample(Booster model, DMatrix data, int size)
    {
        _width = model.FeatureCount;
        size = (int)Math.Clamp(MostNumbers / ((_width + 1L) * model.OutputCount), 1, size);
        (Rows, long[] groups) = data.GroupSizes.Length > 1
            ? DrawQueries(data.GroupSizes.ToArray(), size)
            : (Draw(checked((int)data.RowCount), size), []);
        Values = model.GetFeatures(data, Rows);

        float[] Take(ReadOnlyMemory<float> table, int width) =>
            table.IsEmpty ? [] : [.. Rows.SelectMany(row => table.Slice(row * width, width).ToArray())];
        BaseMargins = Take(data.Targets.BaseMargins, model.OutputCount);
        Matrix = DMatrix.FromDense(
            Values,
            Rows.Length,
            _width,
            Take(data.Labels, data.LabelWidth),
            new DMatrixOptions { Weights = Take(data.Weights, 1), GroupSizes = groups, BaseMargins = BaseMargins });
    }

    /// <summary>Their places in the data, ascending.</summary>
    public int[] Rows { get; }

    /// <summary>Their features, row by row.</summary>
    public float[] Values { get; }

    /// <summary>Their base margins, row by row, or none.</summary>
    public float[] BaseMargins { get; }

    /// <summary>The rows with all their targets.</summary>
    public DMatrix Matrix { get; }

    public double[] Column(int feature) => [.. Rows.Select((_, row) => (double)Values[(row * _width) + feature])];

    public void Dispose() => Matrix.Dispose();

    /// <summary>Takes each row with the chance of those still wanted among those still to come.</summary>
    private static int[] Draw(int rows, int wanted)
    {
        var random = new Random(0);
        List<int> drawn = [];
        for (int row = 0; row < rows; row++)
        {
            if (random.Next(rows - row) < wanted - drawn.Count)
            {
                drawn.Add(row);
            }
        }

        return [.. drawn];
    }

    /// <summary>Whole queries, since a part of one would rank differently. Only the last to be drawn is cut.</summary>
    private static (int[] Rows, long[] Sizes) DrawQueries(long[] sizes, int wanted)
    {
        int start = 0;
        (int Start, int Size)[] queries = [.. sizes.Select(size => ((start += (int)size) - (int)size, (int)size))];
        new Random(0).Shuffle(queries);
        List<(int Start, int Size)> drawn = [];
        foreach ((int first, int size) in queries.TakeWhile(_ => wanted > 0))
        {
            drawn.Add((first, Math.Min(size, wanted)));
            wanted -= size;
        }

        drawn.Sort();
        return (
            [.. drawn.SelectMany(query => Enumerable.Range(query.Start, query.Size))],
            [.. drawn.Select(query => (long)query.Size)]);
    }
}
