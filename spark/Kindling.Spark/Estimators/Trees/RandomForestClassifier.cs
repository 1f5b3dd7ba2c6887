using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>A random forest that predicts a class. Its probabilities are its trees' mean class frequencies.</summary>
public sealed class RandomForestClassifier : RandomForest<RandomForestClassifier, RandomForestClassifierModel>
{
    private protected override IEnumerable<Param> Definitions =>
    [
        .. base.Definitions, Params.RawPredictionCol, Params.ProbabilityCol,
        Param.Refused("impurity", "splits lessen the variance of one-hot labels, which is Gini's impurity", "gini"),
        Param.Refused("thresholds", "the prediction is the likeliest class"),
    ];

    private protected override LabelUse LabelUse => LabelUse.OneHot;

    private protected override string AutomaticSubset => "sqrt";

    /// <inheritdoc cref="ClassificationModel{TSelf}.SetRawPredictionCol"/>
    public RandomForestClassifier SetRawPredictionCol(string value) => this.Set(Params.RawPredictionCol.Name, value);

    /// <inheritdoc cref="ClassificationModel{TSelf}.SetProbabilityCol"/>
    public RandomForestClassifier SetProbabilityCol(string value) => this.Set(Params.ProbabilityCol.Name, value);

    private protected override RandomForestClassifierModel Create(TrainedTrees trees) => new(trees);
}

/// <summary>What a <see cref="RandomForestClassifier"/> fits.</summary>
public sealed class RandomForestClassifierModel : ClassificationModel<RandomForestClassifierModel>
{
    internal RandomForestClassifierModel(TrainedTrees trees)
        : base(trees)
    {
    }

    private protected override LabelUse LabelUse => LabelUse.OneHot;
}
