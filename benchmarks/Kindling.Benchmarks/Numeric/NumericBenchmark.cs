namespace Kindling.Benchmarks.Numeric;

/// <summary>Times k-means, PCA or linear regression beside scikit-learn's, and k-means beside ML.NET's too.</summary>
/// <param name="Name">The workload's name.</param>
/// <param name="Settings">What is fitted, in words.</param>
/// <param name="Quality">The heading of the figure that shows whether the models agree.</param>
/// <param name="Score">Computes that figure.</param>
/// <param name="Contenders">Kindling, and then its peers.</param>
internal sealed record NumericBenchmark(
    string Name, string Settings, string Quality, Func<Mixture, double[], double> Score, Contender[] Contenders)
{
    private const int DefaultRows = 1_000_000;
    private const int WarmUpRows = 100;

    public static IReadOnlyList<NumericBenchmark> All { get; } =
    [
        new(
            "kmeans",
            $"k {Contender.Clusters}, {Contender.Iterations} iterations, each library's own start",
            "Cost a row",
            (table, centers) => table.Cost(centers),
            [Contender.KMeans, Contender.OfPython("scikit-learn KMeans", "kmeans"), Contender.MlNetKMeans]),
        new(
            "pca",
            $"k {Contender.Components}",
            "Explained variance",
            (_, shares) => shares.Sum(),
            [
                Contender.Pca,
                Contender.OfPython("scikit-learn PCA", "pca"),
                Contender.OfPython("NumPy, float32 covariance", "covariance"),
            ]),
        new(
            "linreg",
            "no penalty",
            "RMSE",
            (table, model) => table.Error(model),
            [
                Contender.Regression,
                Contender.OfPython("scikit-learn LinearRegression", "regression"),
                Contender.OfPython("scikit-learn Ridge, Cholesky", "cholesky"),
            ]),
    ];

    public static NumericBenchmark? Find(string name) => All.FirstOrDefault(benchmark => benchmark.Name == name);

    public void Report(Run run, bool kindlingAlone, int? repeats)
    {
        int rows = run.Rows ?? DefaultRows;
        string? scikitLearn = kindlingAlone ? null : Contender.ScikitLearn;
        Console.WriteLine($"{Name}: {rows:N0} x {Mixture.Columns}, {Settings}, {run.Threads} threads");
        Console.WriteLine(scikitLearn ?? "scikit-learn is skipped.");
        IEnumerable<Contender> peers = Contenders.Skip(1).Where(peer =>
            !kindlingAlone && (scikitLearn is not null || peer == Contender.MlNetKMeans));

        // Kindling also fits a quarter of the rows, which shows how its time grows.
        (Contender Contender, int Rows, List<Measurement> Runs)[] results =
        [
            (Contenders[0], rows, []),
            .. peers.Select(peer => (peer, rows, new List<Measurement>())),
            (Contenders[0], rows / 4, []),
        ];
        for (int repeat = 0; repeat < (repeats ?? 3); repeat++)
        {
            foreach ((Contender contender, int count, List<Measurement> runs) in results)
            {
                runs.Add(ChildProcess.Measure<Measurement>(run with { Subject = contender.Title, Rows = count }));
            }
        }

        static double Median(List<Measurement> runs) => Statistics.Median(runs.Select(one => one.Seconds));
        TextTable.Print(["Library", "Rows", "Fit", "Range", "Ratio", Quality], results.Select(string[] (result) =>
        [
            result.Contender.Title,
            $"{result.Rows:N0}",
            $"{Median(result.Runs):F3} s",
            $"{result.Runs.Min(one => one.Seconds):F3}–{result.Runs.Max(one => one.Seconds):F3}",
            $"{Median(result.Runs) / Median(results[0].Runs):F2}",
            $"{result.Runs.Average(one => one.Quality):F5}",
        ]));
    }

    public Measurement Measure(Run run)
    {
        Contender contender = Contenders.Single(known => known.Title == run.Subject);
        var table = Mixture.Generate(run.Rows!.Value);
        contender.Fit(table.Take(Math.Min(WarmUpRows, table.Rows)), run.Threads);
        Fitted fitted = contender.Fit(table, run.Threads);
        return new Measurement(fitted.Seconds, Score(table, fitted.Model));
    }

    internal sealed record Measurement(double Seconds, double Quality);
}
