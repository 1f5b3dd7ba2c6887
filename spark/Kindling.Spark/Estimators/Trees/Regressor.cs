namespace Kindling.Spark;

/// <summary>Boosted trees that predict a number.</summary>
/// <remarks>
/// A label of arrays holds several targets, or the two bounds of a survival time. With several targets, quantiles or
/// expectiles, the prediction is an array.
/// </remarks>
public sealed class Regressor : BoostingEstimator<Regressor, RegressorModel>
{
    /// <summary>Creates one with the default parameters.</summary>
    public Regressor()
    {
    }

    /// <summary>Creates one from parameters by their snake_case or camelCase names.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or a value is refused.</exception>
    public Regressor(IReadOnlyDictionary<string, object> parameters) => this.SetParams(parameters);

    private protected override Objective? DefaultObjective => Objective.SquaredError;

    private protected override ColumnKind[] LabelKinds =>
        Options.Objective.Facts().TakesBounds ? Inputs.Lists : [.. Inputs.Numbers, .. Inputs.Lists];

    private protected override bool Suits(Objective objective) => !objective.IsMulticlass() && !objective.IsRanking();

    private protected override ColumnKind PredictionKind(FrameSchema input) => Options.Objective.Facts() switch
    {
        { Alphas: { } alphas } when Options.Values.Get(alphas).Count > 1 => ColumnKind.Array,
        { TakesBounds: true } => ColumnKind.Number,
        _ => Labels(input) is [var only] && !only.IsList() ? ColumnKind.Number : ColumnKind.Array,
    };

    private protected override RegressorModel Create(TrainedTrees trees) => new(trees);
}

/// <summary>What a <see cref="Regressor"/> fits.</summary>
public sealed class RegressorModel : TreeModel<RegressorModel>
{
    internal RegressorModel(TrainedTrees trees)
        : base(trees)
    {
    }
}
