using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Measures <c>areaUnderROC</c> (the default) or <c>areaUnderPR</c>. The later class is positive.</summary>
public sealed class BinaryClassificationEvaluator : ClassificationEvaluator<BinaryClassificationEvaluator>
{
    private protected override Param<string> MetricName { get; } = Param.Choice("metricName", BinaryEvaluation.Metrics);

    private protected override IEnumerable<Param> Definitions =>
    [
        .. base.Definitions, Params.RawPredictionCol,
        Param.Refused("numBins", "the curve has a point for every distinct score", "0"),
    ];

    /// <summary>Sets the column of scores, or of vectors that end in them. By default, "rawPrediction".</summary>
    public BinaryClassificationEvaluator SetRawPredictionCol(string value) =>
        this.Set(Params.RawPredictionCol.Name, value);

    internal override EvaluateTask Plan(FrameSchema input, IReadOnlyList<string>? classes) => new BinaryEvaluation
    {
        Metric = Get(MetricName),
        Label = this.Required(Params.LabelCol, input, Inputs.Classes).Name,
        RawPrediction = this.Required(Params.RawPredictionCol, input, [.. Inputs.Lists, ColumnKind.Number]).Name,
        Weight = this.Optional(Params.WeightCol, input, ColumnKind.Number),
        Classes = ClassOrder(classes),
    };
}
