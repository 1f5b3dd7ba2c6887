using Kindling.Tests.Support;
using static Kindling.Tests.Numeric.Rows;

namespace Kindling.Tests.Numeric;

public sealed class KMeansTests
{
    [Theory]
    [InlineData(1f)]
    [InlineData(1f / (1L << 60) / (1L << 60))]
    [InlineData(1f * (1L << 60) * (1L << 60))]
    public void FindsTwoPairsAtAnyScale(float unit)
    {
        using DMatrix data = Clusters.Select(row => Array.ConvertAll(row, value => value * unit)).ToArray().Matrix();
        var model = KMeansClusterer.Fit(data, new() { K = 2 });
        Assert.Equal([0.5, 0.5, 8.5, 8.5], model.Centers.SelectMany(center => center).Order().Select(x => x / unit));
        Assert.Equal(2, model.Cost / unit / unit);
        Assert.Equal([2, 2], model.ClusterSizes);
        int low = model.Predict([0, unit]);
        Assert.Equal(0.5 * unit, model.Centers[low][0]);
        Assert.Equal([low, low, 1 - low, 1 - low], model.Predict(data));
    }

    [Theory]
    [InlineData(DistanceMeasure.Euclidean, KMeansInitialization.Parallel)]
    [InlineData(DistanceMeasure.Euclidean, KMeansInitialization.Random)]
    [InlineData(DistanceMeasure.Cosine, KMeansInitialization.Parallel)]
    public void EndsWithEachCentreTheMeanOfItsNearestRows(DistanceMeasure distance, KMeansInitialization start)
    {
        float[][] rows = Random(500, 4, 1);
        float[] weights = [.. rows.Select((_, row) => row % 4 * 0.7f)];
        using DMatrix data = rows.Matrix(weights: weights);
        var model = KMeansClusterer.Fit(
            data, new() { K = 7, MaxIterations = 200, Tolerance = 0, Distance = distance, Initialization = start });
        int[] clusters = model.Predict(data);
        double[] Scaled(IEnumerable<double> row, double divisor) => [.. row.Select(value =>
            value / (distance == DistanceMeasure.Cosine ? Math.Sqrt(row.Sum(x => x * x)) : divisor))];
        double[][] points = [.. rows.Select(row => Scaled(row.Select(value => (double)value), 1))];
        double Cost(int row, IReadOnlyList<double> center) => distance == DistanceMeasure.Cosine
            ? 1 - points[row].Zip(center, (x, c) => x * c).Sum()
            : points[row].Zip(center, (x, c) => (x - c) * (x - c)).Sum();

        Assert.InRange(model.Iterations, 2, 199);
        double least =
            Enumerable.Range(0, 500).Sum(row => weights[row] * model.Centers.Min(center => Cost(row, center)));
        Assert.Equal(least, model.Cost, least * 1e-6);
        Assert.Equal(7, model.Centers.Count);
        foreach ((int cluster, IReadOnlyList<double> center) in model.Centers.Index())
        {
            int[] members = [.. Enumerable.Range(0, 500).Where(row => clusters[row] == cluster)];
            IEnumerable<double> sum =
                center.Select((_, column) => members.Sum(row => weights[row] * points[row][column]));
            AssertClose(Scaled(sum, members.Sum(row => (double)weights[row])), center, 1e-7);
            Assert.Equal(members.Length, model.ClusterSizes[cluster]);
        }
    }

    [Theory]
    [InlineData(KMeansInitialization.Parallel)]
    [InlineData(KMeansInitialization.Random)]
    public void HasFewerClustersOnlyWithFewerDistinctRows(KMeansInitialization start)
    {
        float[][] rows = [.. Enumerable.Repeat<float[]>([1, 1], 200), [2, 2], [1e9f, 0], [5, 5]];
        using DMatrix data = rows.Matrix(weights: [.. Enumerable.Repeat(1f, 202), 0]);
        var logger = new RecordingLogger();
        foreach (int k in new[] { 3, 9 })
        {
            var model = KMeansClusterer.Fit(data, new() { K = k, Initialization = start }, new() { Logger = logger });
            Assert.Equal([1, 2, 1e9], model.Centers.Select(center => center[0]).Order());
        }

        Assert.Contains("only 3 distinct rows", Assert.Single(logger.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void TheCostIsThatOfCentresBetweenTwoFloats()
    {
        using DMatrix data = Clusters.Select(row => Array.ConvertAll(row, value => value + 1e7f)).ToArray().Matrix();
        Assert.Equal(2, KMeansClusterer.Fit(data).Cost);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AHugeValueOrWeightLeavesTheOtherCentres(int columns)
    {
        double[] Centers(float outlier, float weight)
        {
            using DMatrix data = Clusters.Append([0, outlier]).Select(row => row[^columns..]).ToArray()
                .Matrix(weights: [1, 1, 1, 1, weight]);
            return [.. KMeansClusterer.Fit(data, new() { K = 3 }).Centers.Select(center => center[^1]).Order()];
        }

        Assert.Equal([0.5, 8.5, 1e18f], Centers(1e18f, 1));
        Assert.Equal([0.5, 8.5, 3e38f], Centers(3e38f, 1));
        Assert.Equal([0.5, 8.5, 100], Centers(100, 3e38f));
    }

    [Fact]
    public void ClustersMayBeAFewFloatsApart()
    {
        float[][] rows = [.. Enumerable.Range(0, 40).Select(row => new float[] { row * row % 11 })];
        using DMatrix near = rows.Matrix();
        using DMatrix far = rows.Select(row => new[] { row[0] + 1e7f }).ToArray().Matrix();

        foreach (int seed in Enumerable.Range(0, 8))
        {
            var options = new KMeansOptions { K = 3, Seed = seed, Initialization = KMeansInitialization.Random };
            (KMeansClusterer expected, KMeansClusterer model) =
                (KMeansClusterer.Fit(near, options), KMeansClusterer.Fit(far, options));
            Assert.Equal(expected.Predict(near), model.Predict(far));
            Assert.Equal(expected.Cost, model.Cost, 1e-5);
        }
    }

    [Fact]
    public void TheSeedDecidesTheStart()
    {
        using DMatrix data = Random(300, 3, 2).Matrix();
        string Start(long seed) => KMeansClusterer.Fit(data, new() { K = 6, MaxIterations = 0, Seed = seed }).Text();
        Assert.Equal(Start(-1), Start(-1));
        Assert.NotEqual(Start(-1), Start(1));
    }

    [Fact]
    public void ARowOfZerosHasNoCosineDistance()
    {
        using DMatrix data = Clusters.Reverse().ToArray().Sparse();
        var error = Assert.Throws<DataValidationException>(() =>
            KMeansClusterer.Fit(data, new() { Distance = DistanceMeasure.Cosine }));
        Assert.Equal(3, error.Row);
    }
}
