namespace Kindling.Testing;

/// <summary>Rows on which two readings of one model are likeliest to differ.</summary>
public static class ProbeRows
{
    // LightGBM's bound on zero, and its neighbours.
    private static readonly float[] Numbers =
        [float.NaN, float.NaN, 0, -0f, 1, -1, .. Around(1e-35f), .. Around(-1e-35f), 1e-36f, -1e-36f];

    private static readonly float[] Codes =
        [float.NaN, float.NaN, 0, -0f, -1, -7, 0.5f, 2.9f, 31, 32, 63, 64, 1000, 1 << 24, 3e9f];

    /// <summary>A row-major table of values at and beside thresholds, zeros, missing values and odd codes.</summary>
    public static float[] Make(
        int rows, int columns, IEnumerable<(int Feature, double Threshold)> splits, Func<int, bool> isCategorical)
    {
        ILookup<int, float> near = splits
            .SelectMany(split => Around((float)split.Threshold), (split, value) => (split.Feature, value))
            .Where(pair => float.IsFinite(pair.value))
            .ToLookup(pair => pair.Feature, pair => pair.value);
        float[][] choices = [.. Enumerable.Range(0, columns).Select(column => near[column].ToArray())];
        var random = new Random(1);
        return [.. Enumerable.Range(0, rows * columns).Select(cell => Pick(cell % columns))];

        float Pick(int column) => (isCategorical(column), random.Next(4)) switch
        {
            (true, 0) => Codes[random.Next(Codes.Length)],
            (true, 1) => random.Next(300),
            (true, 2) => random.Next(72),
            (true, _) => random.Next(8),
            (false, 0) => Numbers[random.Next(Numbers.Length)],
            _ when choices[column] is [_, ..] values => values[random.Next(values.Length)],
            _ => (4 * random.NextSingle()) - 2,
        };
    }

    private static float[] Around(float value) => [MathF.BitDecrement(value), value, MathF.BitIncrement(value)];
}
