using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>A model of trees that predicts classes: as text if the label was text, and otherwise as numbers.</summary>
/// <typeparam name="TSelf">The model's own type, which its setters return.</typeparam>
public abstract class ClassificationModel<TSelf> : TreeModel<TSelf>
    where TSelf : ClassificationModel<TSelf>
{
    private protected ClassificationModel(TrainedTrees trees)
        : base(trees)
    {
    }

    /// <summary>The class of each element of the probability and of the raw prediction, in ascending order.</summary>
    public IReadOnlyList<string> Classes =>
        Booster.ClassNames ?? ClassColumn.Counting(Math.Max(2, Booster.OutputCount));

    internal override IReadOnlyList<string> ClassOrder => Classes;

    private protected override IEnumerable<Param> Definitions =>
        [.. base.Definitions, Params.RawPredictionCol, Params.ProbabilityCol];

    private protected override LabelUse LabelUse => LabelUse.Class;

    /// <summary>Names the column of margins: by default "rawPrediction". An empty name leaves it out.</summary>
    public TSelf SetRawPredictionCol(string value) => Self.Set(Params.RawPredictionCol.Name, value);

    /// <summary>Names the column of probabilities: by default "probability". An empty name leaves it out.</summary>
    public TSelf SetProbabilityCol(string value) => Self.Set(Params.ProbabilityCol.Name, value);
}
