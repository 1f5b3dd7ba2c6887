using System.Text;

namespace Kindling.Tests.Numeric;

internal static class Rows
{
    public static float[][] Clusters { get; } = [[0, 0], [1, 1], [9, 8], [8, 9]];

    public static float[][] Spread { get; } = [[0, 1, 0, 7, 0], [2, 0, 3, 4, 5], [4, 0, 0, 6, 7]];

    public static DMatrix Matrix(
        this float[][] rows, float[]? labels = null, float[]? weights = null, int? columns = null) =>
        DMatrix.FromDense(
            rows.SelectMany(row => row).ToArray(),
            rows.Length,
            columns ?? rows[0].Length,
            labels,
            new() { Weights = weights });

    /// <summary>Omits the zeros.</summary>
    public static DMatrix Sparse(this float[][] rows, float[]? labels = null)
    {
        (int Index, float Item)[][] entries =
            [.. rows.Select(row => row.Index().Where(entry => entry.Item != 0).ToArray())];
        long[] offsets = [.. Enumerable.Range(0, rows.Length + 1).Select(end => entries[..end].Sum(row => row.Length))];
        return DMatrix.FromCsr(
            offsets,
            entries.SelectMany(row => row).Select(entry => entry.Index).ToArray(),
            entries.SelectMany(row => row).Select(entry => entry.Item).ToArray(),
            rows[0].Length,
            labels);
    }

    /// <summary>A third of the values are zero, but never a row's first.</summary>
    public static float[][] Random(int count, int columns, int seed)
    {
        var random = new Random(seed);
        float Next(int column) => column > 0 && random.Next(3) == 0 ? 0 : 0.1f + random.NextSingle();
        return [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, columns).Select(Next).ToArray())];
    }

    public static string Text(this NumericModel model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The files of a model of each kind.</summary>
    public static string[] FitAll(DMatrix data, FitOptions? fit = null) =>
    [
        KMeansClusterer.Fit(data, new() { K = 5, Seed = 3 }, fit).Text(),
        KMeansClusterer.Fit(
            data, new() { K = 4, Distance = DistanceMeasure.Cosine, Initialization = KMeansInitialization.Random }, fit)
            .Text(),
        PrincipalComponents.Fit(data, new() { K = 3 }, fit).Text(),
        LinearRegressor.Fit(data, null, fit).Text(),
        LinearRegressor.Fit(data, new() { Regularization = 0.01, ElasticNet = 0.5 }, fit).Text(),
    ];

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) <= tolerance);
}
