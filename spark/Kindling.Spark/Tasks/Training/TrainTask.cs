namespace Kindling.Spark.Tasks;

/// <summary>Trains a booster. With a model file, it adds rounds to that model.</summary>
/// <remarks><see cref="TrainResult.Read"/> reads its result.</remarks>
internal sealed record TrainTask : JointTask
{
    public required FeatureColumns Features { get; init; }

    /// <summary>Numbers or classes. Several columns, or an array, are targets or survival bounds.</summary>
    public required IReadOnlyList<string> Labels { get; init; }

    public LabelUse LabelUse { get; init; }

    /// <summary>For one-vs-rest, the class that is 1 while the rest are 0, from <see cref="ClassesTask"/>.</summary>
    public string? PositiveClass { get; init; }

    public string? Weight { get; init; }

    /// <summary>A column for each output, or one of arrays or vectors.</summary>
    public IReadOnlyList<string> BaseMargins { get; init; } = [];

    public string? Group { get; init; }

    /// <summary>A Boolean column, true in the rows that are scored as the set "validation" and not fitted.</summary>
    public string? ValidationIndicator { get; init; }

    /// <summary>As <c>name=value</c>. The worker chooses the threads, and the GPU's number.</summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    public required int Rounds { get; init; }

    /// <summary>If not null, the fit is automatic, and takes no notice of <see cref="Rounds"/>.</summary>
    public Effort? Effort { get; init; }

    public int? EarlyStoppingRounds { get; init; }

    /// <summary>Whether the history also scores the fitted rows, as the set "train".</summary>
    public bool ScoresTraining { get; init; }

    /// <summary>A forest's features for each split, which <see cref="FeatureSubset"/> reads.</summary>
    public string? FeatureSubsetStrategy { get; init; }

    public override byte[] Run(Partition rows, WorkerGroup workers) => BoosterTraining.Run(this, rows, workers);

    protected override IEnumerable<string?> Inputs() =>
        [.. Features.Names, .. Labels, Weight, .. BaseMargins, Group, ValidationIndicator];
}

/// <summary>What a label means to a model.</summary>
internal enum LabelUse
{
    /// <summary>A number to predict, or a grade to rank by.</summary>
    Number,

    /// <summary>A class, whether it is text, a Boolean or a whole number.</summary>
    Class,

    /// <summary>Whichever of those it looks like, as the tool guesses.</summary>
    Inferred,

    /// <summary>A class, fitted as a target for each class in vector leaves, which then hold frequencies.</summary>
    OneHot,
}
