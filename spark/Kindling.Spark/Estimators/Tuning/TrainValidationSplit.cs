namespace Kindling.Spark;

/// <summary>Tunes an estimator by its score on one part of the rows.</summary>
public sealed class TrainValidationSplit : Tuner<TrainValidationSplit, TrainValidationSplitModel>
{
    private const int Shares = 1_000_000;

    private static readonly Param<double> TrainRatio =
        new("trainRatio", Syntax.Number(new Interval("above 0, below 1", ratio => ratio is > 0 and < 1)), 0.75);

    private protected override IEnumerable<Param> Definitions => [.. base.Definitions, TrainRatio];

    /// <summary>Sets the share of the rows that the candidates learn from. By default, 0.75.</summary>
    public TrainValidationSplit SetTrainRatio(double value) => this.Set(TrainRatio.Name, value);

    private protected override IEnumerable<Fold> HeldOut(IReadOnlyList<string> columns, long seed) =>
        [new Fold(columns, seed, Shares, (int)Math.Round(Get(TrainRatio) * Shares), Shares)];

    private protected override TrainValidationSplitModel Create(Search search) => new(search);
}

/// <summary>What a <see cref="TrainValidationSplit"/> found.</summary>
public sealed class TrainValidationSplitModel : TunedModel<TrainValidationSplitModel>
{
    internal TrainValidationSplitModel(Search search)
        : base(search)
    {
    }

    /// <summary>Each candidate's score on the rows that were held out.</summary>
    public IReadOnlyList<double> ValidationMetrics => [.. Search.Scores.Select(folds => folds[0])];
}
