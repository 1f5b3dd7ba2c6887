using Kindling.Benchmarks.Workloads;

namespace Kindling.GpuCheck.Timing;

/// <summary>A workload's rows: to train on, to predict and to explain.</summary>
/// <param name="Metric">If there is one, it scores the held-out rows after every round.</param>
internal sealed record Job(Workload Workload, Rows Training, Rows HeldOut, string? Metric)
{
    private const int MostExplainedRows = 100_000;
    private const int MostExplainedNumbers = 1 << 25;

    // The longest is last, where it may take all the time that is left.
    private static readonly (Workload Workload, int? Rows, int SmallRows, string? Metric)[] All =
    [
        (new("diamonds", Loss.Squared, LoadDiamonds) { Depth = 6, Eta = 0.1, Rounds = 100 }, null, 50_000, null),
        (Workload.Sparse, null, 2_000, null),
        (Workload.Wide, null, 200, null),
        (Workload.Tall with { Name = "watched", Depth = 6, Rounds = 200 }, 500_000, 5_000, "auc"),
        (new("median", Loss.Absolute, rows => Synthetic.Amounts(rows!.Value)) { Depth = 6, Eta = 0.1, Rounds = 100 },
            1_000_000, 5_000, "mae"),
        (new("ranking", Loss.Ranking, rows => Synthetic.Queries(rows!.Value)) { Depth = 6, Eta = 0.1, Rounds = 100 },
            1_000_000, 5_000, Loss.Ranking.Name),
        (Workload.Tall, 10_000_000, 20_000, "logloss"),
    ];

    public static IEnumerable<string> Names => All.Select(job => job.Workload.Name);

    public Rows Explained { get; } = HeldOut.Take(Math.Min(
        Math.Min(HeldOut.Count, MostExplainedRows),
        MostExplainedNumbers / (Workload.Loss.Outputs * (HeldOut.ColumnCount + 1))));

    /// <summary>As both Kindling and XGBoost take them.</summary>
    public string[] Parameters => [.. Workload.Parameters, .. Metric is null ? [] : new[] { $"eval_metric={Metric}" }];

    public static Job Named(string name, Settings settings)
    {
        (Workload workload, int? rows, int smallRows, string? metric) = All.Single(job => job.Workload.Name == name);
        (Rows training, Rows heldOut) = workload.Load(settings.Small ? smallRows : rows);
        return new Job(settings.Small ? workload with { Depth = 4, Rounds = 2 } : workload, training, heldOut, metric);
    }

    /// <summary>Enough of it to load a library and its kernels, which a long-lived program does once.</summary>
    public Job WarmUp() =>
        new(Workload with { Rounds = 1, Depth = 2 }, Training.Take(100), Training.Take(100), Metric);

    public override string ToString() =>
        $"{Workload.Name}: {Training.Count:N0} × {Training.ColumnCount:N0}, `{string.Join(' ', Parameters)}`, "
        + $"{Workload.Rounds} rounds. It predicts {HeldOut.Count:N0} held-out rows, and explains {Explained.Count:N0}.";

    private static Split LoadDiamonds(int? rows) => CsvRows.Load(Settings.PathOf("diamonds.csv.gz"), "price", [], rows);
}
