namespace Kindling.Spark;

/// <summary>Tunes an estimator by the mean of its scores on several folds.</summary>
public sealed class CrossValidator : Tuner<CrossValidator, CrossValidatorModel>
{
    private static readonly Param<int> NumFolds = new("numFolds", Syntax.Integer(2, 1000), 3);

    private protected override IEnumerable<Param> Definitions => [.. base.Definitions, NumFolds];

    /// <summary>Sets the number of folds. By default, 3.</summary>
    public CrossValidator SetNumFolds(int value) => this.Set(NumFolds.Name, value);

    private protected override IEnumerable<Fold> HeldOut(IReadOnlyList<string> columns, long seed) =>
        Enumerable.Range(0, Get(NumFolds)).Select(fold => new Fold(columns, seed, Get(NumFolds), fold, fold + 1));

    private protected override CrossValidatorModel Create(Search search) => new(search);
}

/// <summary>What a <see cref="CrossValidator"/> found.</summary>
public sealed class CrossValidatorModel : TunedModel<CrossValidatorModel>
{
    internal CrossValidatorModel(Search search)
        : base(search)
    {
    }

    /// <summary>Each candidate's mean score over the folds.</summary>
    public IReadOnlyList<double> AvgMetrics => [.. Search.Scores.Select(folds => folds.Average())];

    /// <summary>The standard deviation of each candidate's scores, taking the folds as the population.</summary>
    public IReadOnlyList<double> StdMetrics =>
        [.. Search.Scores.Zip(AvgMetrics, (folds, mean) => Math.Sqrt(folds.Average(x => (x - mean) * (x - mean))))];
}
