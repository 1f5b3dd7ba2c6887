using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Boosted trees that predict a class. The label may be text, a whole number or a Boolean.</summary>
/// <remarks>Unless an objective is given, two classes take binary:logistic, and more take multi:softprob.</remarks>
public sealed class Classifier : BoostingEstimator<Classifier, ClassifierModel>
{
    /// <summary>Creates one with the default parameters.</summary>
    public Classifier()
    {
    }

    /// <summary>Creates one from parameters by their snake_case or camelCase names.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or a value is refused.</exception>
    public Classifier(IReadOnlyDictionary<string, object> parameters) => this.SetParams(parameters);

    private protected override IEnumerable<Param> Definitions =>
        base.Definitions.Concat([Params.RawPredictionCol, Params.ProbabilityCol]);

    private protected override LabelUse LabelUse => LabelUse.Class;

    /// <inheritdoc cref="ClassificationModel{TSelf}.SetRawPredictionCol"/>
    public Classifier SetRawPredictionCol(string value) => this.Set(Params.RawPredictionCol.Name, value);

    /// <inheritdoc cref="ClassificationModel{TSelf}.SetProbabilityCol"/>
    public Classifier SetProbabilityCol(string value) => this.Set(Params.ProbabilityCol.Name, value);

    private protected override bool Suits(Objective objective) => objective.IsClassifier();

    private protected override ClassifierModel Create(TrainedTrees trees) => new(trees);
}

/// <summary>What a <see cref="Classifier"/> fits.</summary>
public sealed class ClassifierModel : ClassificationModel<ClassifierModel>
{
    internal ClassifierModel(TrainedTrees trees)
        : base(trees)
    {
    }
}
