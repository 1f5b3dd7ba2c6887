using Kindling.Benchmarks.Workloads;

namespace Kindling.GpuCheck.Timing;

/// <summary>A workload's rows: to train on, to predict and to explain.</summary>
internal sealed record Job(Workload Workload, Rows Training, Rows HeldOut)
{
    private const int MostExplainedRows = 100_000;
    private const int MostExplainedNumbers = 1 << 25;

    // The longest is last, where it may take all the time that is left.
    private static readonly (Workload Workload, int? Rows, int SmallRows)[] All =
    [
        (new("diamonds", Loss.Squared, LoadDiamonds) { Depth = 6, Eta = 0.1, Rounds = 100 }, null, 50_000),
        (Workload.Sparse, null, 2_000),
        (Workload.Wide, null, 200),
        (Workload.Watched, null, 5_000),
        (new("median", Loss.Absolute, LoadAmounts) { Depth = 6, Eta = 0.1, Rounds = 100, Metric = "mae" }, null, 5_000),
        (Workload.Ranking, 1_000_000, 5_000),
        (Workload.Tall with { Metric = "logloss" }, 10_000_000, 20_000),
    ];

    public static IEnumerable<string> Names => All.Select(job => job.Workload.Name);

    public Rows Explained { get; } = HeldOut.Take(Math.Min(
        Math.Min(HeldOut.Count, MostExplainedRows),
        MostExplainedNumbers / (Workload.Loss.Outputs * (HeldOut.ColumnCount + 1))));

    /// <summary>As both Kindling and XGBoost take them.</summary>
    public string[] Parameters => [.. Workload.Parameters];

    public static Job Named(string name, Settings settings)
    {
        (Workload workload, int? rows, int smallRows) = All.Single(job => job.Workload.Name == name);
        (Rows training, Rows heldOut) = workload.Load(settings.Small ? smallRows : rows);
        return new Job(settings.Small ? workload with { Depth = 4, Rounds = 2 } : workload, training, heldOut);
    }

    /// <summary>Enough of it to load a library and its kernels, which a long-lived program does once.</summary>
    public Job WarmUp() => new(Workload with { Rounds = 1, Depth = 2 }, Training.Take(100), Training.Take(100));

    public override string ToString() =>
        $"{Workload.Name}: {Training.Count:N0} × {Training.ColumnCount:N0}, `{string.Join(' ', Parameters)}`, "
        + $"{Workload.Rounds} rounds. It predicts {HeldOut.Count:N0} held-out rows, and explains {Explained.Count:N0}.";

    private static Split LoadDiamonds(int? rows) => CsvRows.Load(Settings.PathOf("diamonds.csv.gz"), "price", [], rows);

    private static Split LoadAmounts(int? rows) => Synthetic.Amounts(rows ?? 1_000_000);
}
