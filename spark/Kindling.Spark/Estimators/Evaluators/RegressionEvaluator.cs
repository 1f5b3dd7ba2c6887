using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Measures <c>rmse</c> (the default), <c>mse</c>, <c>r2</c>, <c>mae</c> or <c>var</c>.</summary>
public sealed class RegressionEvaluator : Evaluator<RegressionEvaluator>
{
    private static readonly Param<bool> ThroughOrigin = new("throughOrigin", Syntax.Flag, false);

    private protected override Param<string> MetricName { get; } =
        Param.Choice("metricName", RegressionEvaluation.Metrics);

    private protected override IEnumerable<Param> Definitions =>
        [.. base.Definitions, Params.PredictionCol, Params.WeightCol, ThroughOrigin];

    /// <summary>Sets the column of predictions. By default, "prediction".</summary>
    public RegressionEvaluator SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);

    /// <summary>Sets a column of weights.</summary>
    public RegressionEvaluator SetWeightCol(string value) => this.Set(Params.WeightCol.Name, value);

    /// <summary>Makes <c>r2</c> compare with predicting zero, and not the mean.</summary>
    public RegressionEvaluator SetThroughOrigin(bool value) => this.Set(ThroughOrigin.Name, value);

    internal override EvaluateTask Plan(FrameSchema input, IReadOnlyList<string>? classes) => new RegressionEvaluation
    {
        Metric = Get(MetricName),
        Label = this.Required(Params.LabelCol, input, Inputs.Numbers).Name,
        Prediction = this.Required(Params.PredictionCol, input, ColumnKind.Number).Name,
        Weight = this.Optional(Params.WeightCol, input, ColumnKind.Number),
        ThroughOrigin = Get(ThroughOrigin),
    };
}
