namespace Kindling.ML;

/// <summary>What a <see cref="KindlingTrainer"/> reads, and how it boosts.</summary>
public sealed record KindlingTrainerOptions
{
    private const int UsualRounds = 100;

    private readonly int? _rounds;

    /// <summary>The column to predict. Rows in which it is missing are left out.</summary>
    public string LabelColumnName { get; init; } = "Label";

    /// <summary>A vector of <c>float</c> with a known size, in which NaN is a missing value.</summary>
    public string FeatureColumnName { get; init; } = "Features";

    /// <summary>A column of <c>float</c> weights, or null for the earlier model's, or else none.</summary>
    public string? ExampleWeightColumnName { get; init; }

    /// <summary>For ranking, the key of each row's query. A query's rows need not be adjacent.</summary>
    public string RowGroupColumnName { get; init; } = "GroupId";

    /// <summary>The most rounds to train: by default, 100. It must not be set beside <see cref="Effort"/>.</summary>
    public int Rounds { get => _rounds ?? UsualRounds; init => _rounds = value; }

    /// <summary>
    /// If not null, the fit is automatic: Kindling chooses the rounds, and every parameter that <see cref="Booster"/>
    /// does not set.
    /// </summary>
    public Effort? Effort { get; init; }

    /// <summary>
    /// For an automatic fit, a column of numbers, <c>DateTime</c> or <c>DateTimeOffset</c>, whose latest rows are held
    /// out.
    /// </summary>
    public string? TimeColumnName { get; init; }

    /// <summary>
    /// How trees grow. Unless it is set, the objective is that of the model to continue from, or else the task's own.
    /// The label's key gives the class count.
    /// </summary>
    public BoosterOptions Booster { get; init; } = new();

    /// <summary>Early stopping, progress, logging and checkpoints.</summary>
    public TrainingOptions Training { get; init; } = new();

    /// <summary>The names of the feature slots that hold category codes: whole numbers from zero.</summary>
    public IReadOnlyList<string> CategoricalSlots { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>
    /// Treats every zero as a missing value, in training and in scoring. Wide, sparse vectors then take memory and
    /// time only for their entries. The model remembers it, wherever it predicts.
    /// </summary>
    public bool ZeroIsMissing { get; init; }

    internal bool HasOwnRounds => _rounds is not null;
}
