namespace Kindling.Benchmarks.Workloads;

/// <summary>A table, and the parameters that every library trains on it with.</summary>
/// <param name="Name">What the command line calls it.</param>
/// <param name="Loss">The objective.</param>
/// <param name="Load">Gives the table, with at most so many training rows if a number is given.</param>
internal sealed record Workload(string Name, Loss Loss, Func<int?, Split> Load)
{
    public static Workload Tall { get; } =
        new("tall", Loss.Logistic, rows => Synthetic.Tall(rows ?? 1_000_000)) { Depth = 8, Eta = 0.1, Rounds = 100 };

    /// <summary>On generated images. The benchmark has real ones of the same shape.</summary>
    public static Workload Wide { get; } =
        new("wide", Loss.Multiclass(10), rows => Synthetic.Wide(rows ?? 48_000)) { Depth = 6, Eta = 0.3, Rounds = 10 };

    public static Workload Sparse { get; } =
        new("sparse", Loss.Logistic, rows => Synthetic.Sparse(rows ?? 400_000)) { Depth = 8, Eta = 0.1, Rounds = 100 };

    public static Workload Watched { get; } = new("watched", Loss.Logistic, rows => Synthetic.Tall(rows ?? 500_000))
    {
        Depth = 6,
        Eta = 0.1,
        Rounds = 200,
        Metric = "auc",
    };

    public static Workload Ranking { get; } = new("ranking", Loss.Ranking, rows => Synthetic.Queries(rows ?? 200_000))
    {
        Depth = 6,
        Eta = 0.1,
        Rounds = 100,
        Metric = Loss.Ranking.Name,
    };

    /// <summary>Zero where <see cref="Leaves"/> limits a tree.</summary>
    public int Depth { get; init; }

    /// <summary>Above zero, trees grow by their best leaf first.</summary>
    public int Leaves { get; init; }

    public double Eta { get; init; }

    public double Subsample { get; init; } = 1;

    public double ColumnsByNode { get; init; } = 1;

    public double Gamma { get; init; }

    public int Rounds { get; init; }

    /// <summary>XGBoost's name for the metric that scores the held-out rows after every round, if one does.</summary>
    public string? Metric { get; init; }

    public bool IsSampled => Subsample < 1 || ColumnsByNode < 1;

    /// <summary>Each run has its own seed, and with sampling the loss is a mean of five.</summary>
    public int Repeats => IsSampled ? 5 : 3;

    /// <summary>Why the workload cannot run here, or null if it can.</summary>
    public string? Absence { get; init; }

    /// <summary>The parameters as XGBoost and Kindling both take them, leaving out defaults.</summary>
    public IEnumerable<string> Parameters => new[]
    {
        $"objective={Loss.Objective}",
        Loss.Outputs > 1 ? $"num_class={Loss.Outputs}" : null,
        $"max_depth={Depth}",
        Leaves > 0 ? "grow_policy=lossguide" : null,
        Leaves > 0 ? $"max_leaves={Leaves}" : null,
        $"eta={Eta}",
        Subsample < 1 ? $"subsample={Subsample}" : null,
        ColumnsByNode < 1 ? $"colsample_bynode={ColumnsByNode}" : null,
        Gamma > 0 ? $"gamma={Gamma}" : null,
        Metric is null ? null : $"eval_metric={Metric}",
    }.OfType<string>();
}
