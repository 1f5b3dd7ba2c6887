namespace Kindling;

/// <summary>How rows are dealt into folds. Groups stay whole, and without them so do the copies of a row.</summary>
public sealed record CrossValidationOptions
{
    /// <summary>The number of folds.</summary>
    public int Folds { get; init; } = 5;

    /// <summary>Gives each fold the same share of each label, as nearly as can be.</summary>
    public bool Stratified { get; init; }

    /// <summary>A group for each row, in any order, such as a patient. A group's rows stay in one fold.</summary>
    public ReadOnlyMemory<long> GroupIds { get; init; }

    /// <summary>Decides the folds, in the same way on every platform and version of .NET.</summary>
    public long Seed { get; init; }
}

/// <summary>The outcome of cross-validation.</summary>
/// <param name="History">Each metric on the set <c>train</c>, then on the held-out set <c>test</c>.</param>
/// <param name="BestIteration">With early stopping, the round whose mean held-out score was best.</param>
/// <param name="RowFolds">The fold in which each row was held out.</param>
public sealed record CrossValidationResult(
    IReadOnlyList<CrossValidationHistory> History, int? BestIteration, IReadOnlyList<int> RowFolds);

/// <summary>One metric over the folds, after each round.</summary>
/// <param name="Set"><c>train</c> or <c>test</c>.</param>
/// <param name="Metric">The metric's name.</param>
/// <param name="Means">The mean over the folds in which the metric is defined.</param>
/// <param name="StandardDeviations">The population standard deviation over those folds.</param>
public sealed record CrossValidationHistory(
    string Set, string Metric, IReadOnlyList<double> Means, IReadOnlyList<double> StandardDeviations);
