using Kindling.Tests.Support;
using static Kindling.Tests.Numeric.Rows;

namespace Kindling.Tests.Numeric;

public sealed class RegressionTests
{
    [Fact]
    public void ASingularSystemGetsTheLeastNorm()
    {
        LinearRegressor model = Fit([[1, 0], [0, 1]], [1, 0]);
        AssertClose([0.5, -0.5, 0.5], [.. model.Coefficients, model.Intercept], 1e-14);
        Assert.Equal(1, model.Predict([1, 0]), 1e-14);
    }

    [Fact]
    public void TheNormIsInTheDatasUnitsAndOtherColumnsAreUntouched()
    {
        float[][] rows = [.. Random(200, 3, 1).Select(row => new[] { row[0], 2 * row[0], row[1] * 1e-12f, 7 })];
        LinearRegressor model = Fit(rows, [.. rows.Select(row => (5 * row[0]) + (row[2] * 1e12f))]);
        AssertClose([1, 2, 1, 0], model.Coefficients.Select((value, index) => index == 2 ? value / 1e12 : value), 1e-6);
    }

    [Fact]
    public void AColumnThatFloat32RoundedFromOthersCountsAsDependent()
    {
        float[][] rows = [.. Random(200, 2, 2).Select(row => new[] { row[0], row[1], row[0] + row[1] })];
        float[] labels = [.. rows.Select((row, index) => (3 * row[0]) + (index % 2 * 0.01f))];
        AssertClose([2, -1, 1], Fit(rows, labels).Coefficients, 0.01);
    }

    [Theory]
    [InlineData(0, 1, 0)]
    [InlineData(1, 0, 0)]
    [InlineData(0, 1, 0.01)]
    public void SoDoesOneFarFromZero(int celsius, int kelvin, double lasso)
    {
        var random = new Random(5);
        float[][] rows = [.. Enumerable.Range(0, 1000).Select(_ => new float[3])];
        foreach (float[] row in rows)
        {
            row[celsius] = 10 + (20 * random.NextSingle());
            row[kelvin] = row[celsius] + 273.15f;
            row[2] = random.NextSingle() * 1e-12f;
        }

        float[] labels = [.. rows.Select(row => (2 * row[celsius]) + (row[2] * 1e13f) + random.NextSingle())];
        LinearRegressor model = Fit(rows, labels, new() { Regularization = lasso, ElasticNet = 1 });
        AssertClose([1, 1, 1], model.Coefficients.Select((value, index) => index == 2 ? value / 1e13 : value), 0.01);
    }

    [Fact]
    public void AColumnOfTwoAdjacentFloatsIsFitted() =>
        AssertClose([3], Fit([[16_000_000], [16_000_001]], [0, 3]).Coefficients, 1e-9);

    [Fact]
    public void TheLassoGetsTheLeastNormToo() => AssertClose(
        [0.4, -0.4], Fit([[1, 0], [0, 1]], [1, 0], new() { Regularization = 0.1, ElasticNet = 1 }).Coefficients, 1e-12);

    // With the mean of two columns as a third, (a - t, b - t, 2t) has one fit and one penalty until a sign changes.
    [Theory]
    [InlineData(3.5f, 3.5f, 2, 2, 2)]
    [InlineData(9.5f, 1.5f, 8, 0, 2)]
    [InlineData(9.5f, -1.5f, 9, -1, 0)]
    public void TheLassosLeastNormKeepsItsSigns(float a, float b, double first, double second, double third)
    {
        float[][] rows = [[1, 1, 1], [1, -1, 0], [-1, 1, 0], [-1, -1, -1]];
        var options = new LinearRegressionOptions { Regularization = 0.5, ElasticNet = 1, Standardization = false };
        LinearRegressor model = Fit(rows, [.. rows.Select(row => (a * row[0]) + (b * row[1]))], options);
        AssertClose([first, second, third], model.Coefficients, 1e-9);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(10)]
    [InlineData(60)]
    public void TheDescentFollowsANarrowValleyToItsEnd(int columns)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            float[][] rows = [.. Random(300, columns, seed).Select(row => Array.ConvertAll(row, x => 1e4f + (2 * x)))];
            float[] labels = [.. rows.Select(row => (float)row.Select((x, index) => x * ((index % 3) - 0.5)).Sum())];
            using DMatrix data = rows.Matrix(labels);
            var logger = new RecordingLogger();
            var options = new LinearRegressionOptions { Regularization = 0.01, ElasticNet = 1, FitIntercept = false };
            var model = LinearRegressor.Fit(data, options, new() { Logger = logger });
            Assert.Empty(logger.Warnings);

            // At the minimum no slope is steeper than the penalty's, which each column in use matches.
            double[] errors = [.. model.Predict(data).Select((value, row) => labels[row] - value)];
            foreach ((int column, double value) in model.Coefficients.Index())
            {
                double mean = rows.Average(row => (double)row[column]);
                double penalty = 0.01 * Math.Sqrt(rows.Average(row => Math.Pow(row[column] - mean, 2)));
                double slope = rows.Zip(errors, (row, error) => row[column] * error).Average();
                Assert.Equal(Math.Sign(value), slope / penalty, value == 0 ? 1.01 : 0.01);
            }
        }
    }

    [Fact]
    public void NearlyEqualColumnsFarFromZeroAreToldApart()
    {
        var random = new Random(3);
        float[][] rows = [.. Enumerable.Range(0, 400).Select(_ => 8_000_000 + random.Next(100_000))
            .Select(time => new float[] { time, time + random.Next(4) })];
        LinearRegressor model = Fit(rows, [.. rows.Select(row => row[1] - row[0] + 2)]);
        AssertClose([-1, 1], model.Coefficients, 1e-5);
        AssertClose(rows.Select(row => row[1] - row[0] + 2.0), rows.Select(row => model.Predict(row)), 1e-4);
    }

    [Theory]
    [InlineData(1e-30f, 1e30f)]
    [InlineData(1e30f, 1e-30f)]
    public void UnitsDoNotMatter(float featureUnit, float labelUnit)
    {
        float[][] rows = Random(50, 2, 4);
        LinearRegressor model = Fit(
            [.. rows.Select(row => new[] { row[0] * featureUnit, row[1] * featureUnit })],
            [.. rows.Select(row => (row[0] - row[1]) * labelUnit)]);
        AssertClose([1, -1], model.Coefficients.Select(value => value * featureUnit / labelUnit), 1e-5);
        Assert.Equal(1, model.RSquared, 1e-9);
    }

    [Fact]
    public void AConstantLabelIsItsOwnIntercept()
    {
        LinearRegressor model = Fit(Clusters, [0.1f, 0.1f, 0.1f, 0.1f], new() { Regularization = 1, ElasticNet = 0.5 });
        Assert.Equal([0, 0, 0.1f, 0], [.. model.Coefficients, model.Intercept, model.RootMeanSquaredError]);
    }

    [Fact]
    public void ADescentThatIsCutShortWarns()
    {
        using DMatrix data = Clusters.Matrix([1, 2, 3, 5]);
        var logger = new RecordingLogger();
        var options = new LinearRegressionOptions { Regularization = 0.001, ElasticNet = 1 };
        LinearRegressor.Fit(data, options, new() { Logger = logger });
        LinearRegressor.Fit(data, options with { MaxIterations = 1 }, new() { Logger = logger });
        Assert.Contains("after 1 iterations", Assert.Single(logger.Warnings), StringComparison.Ordinal);
    }

    private static LinearRegressor Fit(float[][] rows, float[] labels, LinearRegressionOptions? options = null)
    {
        using DMatrix data = rows.Matrix(labels);
        return LinearRegressor.Fit(data, options);
    }
}
