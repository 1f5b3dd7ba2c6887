namespace Kindling.Spark.Tasks;

/// <summary>Predicts with the booster in the model file, whether Kindling or XGBoost trained it.</summary>
/// <remarks>
/// A prediction of kind <see cref="ColumnKind.Text"/> is a class name, and one of kind <see cref="ColumnKind.Number"/>
/// is the number that the name spells. A model of several targets needs an array or a vector.
/// </remarks>
internal sealed record ScoreTask : ScoringTask
{
    public required FeatureColumns Features { get; init; }

    /// <summary>As in training.</summary>
    public LabelUse LabelUse { get; init; }

    /// <inheritdoc cref="TrainTask.BaseMargins"/>
    public IReadOnlyList<string> BaseMargins { get; init; } = [];

    public bool UsesGpu { get; init; }

    /// <summary>
    /// For one-vs-rest, the class of each model in a file that <see cref="ModelBundle.Pack"/> made. The raw prediction
    /// holds each model's for its own class, and the prediction is the class of the largest.
    /// </summary>
    public IReadOnlyList<string>? OneVsRestClasses { get; init; }

    public override Scorer Open(TaskContext context) => new BoosterScorer(this, context);

    protected override IEnumerable<string?> Inputs() => [.. Features.Names, .. BaseMargins];
}
