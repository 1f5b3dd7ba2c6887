namespace Kindling.Spark;

/// <summary>A random forest that predicts a number: the mean of its trees' leaves.</summary>
public sealed class RandomForestRegressor : RandomForest<RandomForestRegressor, RandomForestRegressorModel>
{
    private protected override IEnumerable<Param> Definitions =>
        [.. base.Definitions, Param.Refused("impurity", "splits lessen the variance", "variance")];

    private protected override string AutomaticSubset => "onethird";

    private protected override RandomForestRegressorModel Create(TrainedTrees trees) => new(trees);
}

/// <summary>What a <see cref="RandomForestRegressor"/> fits.</summary>
public sealed class RandomForestRegressorModel : TreeModel<RandomForestRegressorModel>
{
    internal RandomForestRegressorModel(TrainedTrees trees)
        : base(trees)
    {
    }
}
