using System.Diagnostics;
using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Kindling.Benchmarks.Numeric;

/// <summary>One fit: its time, and its centres, explained variances, or coefficients and intercept.</summary>
internal sealed record Fitted(double Seconds, double[] Model);

/// <summary>One library's way to fit one kind of model.</summary>
internal sealed record Contender(string Title, Func<Mixture, int, Fitted> Fit)
{
    public const int Clusters = 20;
    public const int Iterations = 20;
    public const int Components = 10;

    private const string Script = "peers.py";

    public static Contender KMeans { get; } = OfKindling((data, fit) => KMeansClusterer
        .Fit(data, new() { K = Clusters, MaxIterations = Iterations, Tolerance = 0 }, fit)
        .Centers.SelectMany(center => center));

    public static Contender Pca { get; } =
        OfKindling((data, fit) => PrincipalComponents.Fit(data, new() { K = Components }, fit).ExplainedVariance);

    public static Contender Regression { get; } = OfKindling((data, fit) =>
    {
        var model = LinearRegressor.Fit(data, null, fit);
        return [.. model.Coefficients, model.Intercept];
    });

    public static Contender MlNetKMeans { get; } = new($"ML.NET {MlNetVersion}", FitWithMlNet);

    /// <summary>The versions of scikit-learn and its BLAS, or null if it does not load.</summary>
    public static string? ScikitLearn => Python.Run(Script, 1, "describe")?.Trim();

    private static string? MlNetVersion =>
        FileVersionInfo.GetVersionInfo(typeof(MLContext).Assembly.Location).ProductVersion?.Split('+', '-')[0];

    /// <summary>A function of <c>peers.py</c>, which times itself.</summary>
    public static Contender OfPython(string title, string function) => new(title, (table, threads) =>
    {
        string settings = JsonSerializer.Serialize(new { table.Rows, Clusters, Iterations, Components });
        string? output = Python.WithFile(
            [table.Values, table.Labels], path => Python.Run(Script, threads, function, path, settings));
        return JsonSerializer.Deserialize<Fitted>(output ?? throw new InvalidOperationException($"{title} failed."))!;
    });

    private static Contender OfKindling(Func<DMatrix, FitOptions, IEnumerable<double>> fit) =>
        new("Kindling", (table, threads) =>
        {
            var clock = Stopwatch.StartNew();
            using DMatrix data = DMatrix.FromDense(table.Values, table.Rows, Mixture.Columns, table.Labels);
            double[] model = [.. fit(data, new() { Threads = threads })];
            return new Fitted(clock.Elapsed.TotalSeconds, model);
        });

    private static Fitted FitWithMlNet(Mixture table, int threads)
    {
        var context = new MLContext(seed: 1);
        IDataView rows = context.Data.Cache(
            context.Data.LoadFromEnumerable(table.Values.Chunk(Mixture.Columns).Select(row => new Point(row))));
        _ = rows.GetColumn<float[]>(nameof(Point.Features)).Count(); // fills the cache
        var options = new KMeansTrainer.Options
        {
            NumberOfClusters = Clusters,
            MaximumNumberOfIterations = Iterations,
            OptimizationTolerance = float.Epsilon,
            NumberOfThreads = threads,
        };
        var clock = Stopwatch.StartNew();
        KMeansModelParameters model = context.Clustering.Trainers.KMeans(options).Fit(rows).Model;
        double seconds = clock.Elapsed.TotalSeconds;
        VBuffer<float>[] centers = [];
        model.GetClusterCentroids(ref centers, out _);
        return new Fitted(seconds, [.. centers.SelectMany(center => center.DenseValues())]);
    }

    private sealed record Point([property: VectorType(Mixture.Columns)] float[] Features);
}
