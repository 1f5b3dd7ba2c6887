namespace Kindling.Benchmarks.Numeric;

/// <summary>Noisy rows around 100 centres that overlap, so k-means is slow to settle, with a linear label.</summary>
internal sealed record Mixture(float[] Values, float[] Labels)
{
    public const int Columns = 50;

    private const int Centers = 100;

    public int Rows => Labels.Length;

    public static Mixture Generate(int rows)
    {
        var random = new Random(1);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => Noise(random))];
        (double[] centers, double[] coefficients) = (Draw(Centers * Columns), Draw(Columns));
        var table = new Mixture(new float[checked(rows * Columns)], new float[rows]);
        for (int row = 0; row < rows; row++)
        {
            int center = random.Next(Centers);
            double label = Noise(random);
            for (int column = 0; column < Columns; column++)
            {
                float value = (float)((0.5 * centers[(center * Columns) + column]) + Noise(random));
                table.Values[(row * Columns) + column] = value;
                label += coefficients[column] * value;
            }

            table.Labels[row] = (float)label;
        }

        return table;
    }

    public Mixture Take(int rows) => new(Values[..(rows * Columns)], Labels[..rows]);

    /// <summary>The mean squared distance of a row from its nearest centre.</summary>
    public double Cost(double[] centers) => Mean(row =>
    {
        double least = double.PositiveInfinity;
        for (int start = 0; start < centers.Length; start += Columns)
        {
            double sum = 0;
            for (int column = 0; column < Columns; column++)
            {
                sum += Square(Values[(row * Columns) + column] - centers[start + column]);
            }

            least = Math.Min(least, sum);
        }

        return least;
    });

    /// <summary>The RMSE of some coefficients, which the intercept follows.</summary>
    public double Error(double[] model) => Math.Sqrt(Mean(row =>
    {
        double residual = model[Columns] - Labels[row];
        for (int column = 0; column < Columns; column++)
        {
            residual += model[column] * Values[(row * Columns) + column];
        }

        return Square(residual);
    }));

    // Triangular, with mean zero and variance one.
    private static double Noise(Random random)
    {
        (int first, int second) = Math.DivRem(random.Next(1 << 30), 1 << 15);
        return Math.Sqrt(6) * (first - second) / (1 << 15);
    }

    private static double Square(double value) => value * value;

    private double Mean(Func<int, double> term) => ParallelEnumerable.Range(0, Rows).Average(term);
}
