using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Measures <c>f1</c> (the default), <c>accuracy</c>, <c>logLoss</c> and Spark ML's other metrics.</summary>
public sealed class MulticlassClassificationEvaluator : ClassificationEvaluator<MulticlassClassificationEvaluator>
{
    private static readonly Param<string> MetricLabel = new("metricLabel", ParamText.Name, "0");
    private static readonly Param<double> Beta = new("beta", Syntax.Number(Interval.Positive), 1);

    private static readonly Param<double> Eps =
        new("eps", Syntax.Number(new Interval("above 0, below 0.5", eps => eps is > 0 and < 0.5f)), 1e-15);

    private protected override Param<string> MetricName { get; } =
        Param.Choice("metricName", MulticlassEvaluation.Metrics);

    private protected override IEnumerable<Param> Definitions =>
        [.. base.Definitions, Params.PredictionCol, Params.ProbabilityCol, MetricLabel, Beta, Eps];

    /// <summary>Sets the column of predicted classes. By default, "prediction".</summary>
    public MulticlassClassificationEvaluator SetPredictionCol(string value) =>
        this.Set(Params.PredictionCol.Name, value);

    /// <summary>Sets the column that <c>logLoss</c> reads. By default, "probability".</summary>
    public MulticlassClassificationEvaluator SetProbabilityCol(string value) =>
        this.Set(Params.ProbabilityCol.Name, value);

    /// <summary>Sets the class that the metrics "ByLabel" describe, if labels are text.</summary>
    public MulticlassClassificationEvaluator SetMetricLabel(string value) => this.Set(MetricLabel.Name, value);

    /// <summary>Sets the class that the metrics "ByLabel" describe, if labels are numbers. By default, 0.</summary>
    public MulticlassClassificationEvaluator SetMetricLabel(double value) => this.Set(MetricLabel.Name, value);

    /// <summary>Sets how many times as much recall weighs as precision in an F-measure. By default, 1.</summary>
    public MulticlassClassificationEvaluator SetBeta(double value) => this.Set(Beta.Name, value);

    /// <summary>Sets how near <c>logLoss</c> lets a probability come to 0 or 1. By default, 1e-15.</summary>
    public MulticlassClassificationEvaluator SetEps(double value) => this.Set(Eps.Name, value);

    internal override EvaluateTask Plan(FrameSchema input, IReadOnlyList<string>? classes)
    {
        string metric = Get(MetricName);
        FrameColumn label = this.Required(Params.LabelCol, input, Inputs.Classes);
        bool isText = label.Kind == ColumnKind.Text;
        if (isText && metric.EndsWith("ByLabel", StringComparison.Ordinal) && !IsSet(MetricLabel))
        {
            throw Lacks(MetricLabel.Name);
        }

        return new MulticlassEvaluation
        {
            Metric = metric,
            Label = label.Name,
            Prediction = this.Required(Params.PredictionCol, input, isText ? [ColumnKind.Text] : Inputs.Numbers).Name,
            Probability = metric == "logLoss" ? this.Required(Params.ProbabilityCol, input, Inputs.Lists).Name : null,
            Weight = this.Optional(Params.WeightCol, input, ColumnKind.Number),
            MetricLabel = Get(MetricLabel),
            Beta = Get(Beta),
            Epsilon = Get(Eps),
            Classes = ClassOrder(classes),
        };
    }
}
