namespace Kindling.Spark.Tasks;

/// <summary>Trains a booster. With a model file, it adds rounds to that model.</summary>
/// <remarks><see cref="TrainResult.Read"/> reads its result.</remarks>
internal sealed record TrainTask : JointTask
{
    public required FeatureColumns Features { get; init; }

    /// <summary>A column of numbers or classes, or of arrays for several targets or a survival time's bounds.</summary>
    public required string Label { get; init; }

    public LabelUse LabelUse { get; init; }

    /// <summary>For one-vs-rest, the class that is 1 while the rest are 0, from <see cref="ClassesTask"/>.</summary>
    public string? PositiveClass { get; init; }

    public string? Weight { get; init; }

    /// <summary>A column of numbers, or of arrays or vectors with a margin for each output.</summary>
    public string? BaseMargin { get; init; }

    public string? Group { get; init; }

    /// <summary>A Boolean column, true in the rows that are scored as the set "validation" and not fitted.</summary>
    public string? ValidationIndicator { get; init; }

    /// <summary>As <c>name=value</c>. The worker chooses the threads, and the GPU's number.</summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    public required int Rounds { get; init; }

    public int? EarlyStoppingRounds { get; init; }

    /// <summary>Whether the history also scores the fitted rows, as the set "train".</summary>
    public bool ScoresTraining { get; init; }

    /// <summary>A forest's features for each split, which <see cref="FeatureSubset"/> reads.</summary>
    public string? FeatureSubsetStrategy { get; init; }

    public override byte[] Run(Partition rows, Team team) => BoosterTraining.Run(this, rows, team);

    protected override IEnumerable<string?> Inputs() =>
        [.. Features.Names, Label, Weight, BaseMargin, Group, ValidationIndicator];
}

/// <summary>What a label means to a model.</summary>
internal enum LabelUse
{
    /// <summary>A number to predict, or a grade to rank by.</summary>
    Number,

    /// <summary>
    /// A class. Unless the labels count from 0, the model keeps them as <see cref="Booster.ClassNames"/>. If no
    /// objective is given, two classes take binary:logistic, and more take multi:softprob.
    /// </summary>
    Class,

    /// <summary>A class, fitted as a target for each class in vector leaves, which then hold frequencies.</summary>
    OneHot,
}
