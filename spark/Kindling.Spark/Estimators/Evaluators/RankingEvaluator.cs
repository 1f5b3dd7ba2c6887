using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>
/// Measures <c>meanAveragePrecision</c> (the default), <c>meanAveragePrecisionAtK</c>, <c>precisionAtK</c>,
/// <c>ndcgAtK</c> or <c>recallAtK</c>, as the mean over queries.
/// </summary>
/// <remarks>
/// With a group column, a row is an item with its score and its grade, as a <see cref="RankerModel"/> gives it. Without
/// one a row is a query, as in Spark ML: an array of ids in predicted order, and an array of the relevant ids.
/// </remarks>
public sealed class RankingEvaluator : Evaluator<RankingEvaluator>
{
    private static readonly Param<int> K = new("k", Syntax.Integer(1), 10);

    internal override string? Group => Get(Params.GroupCol) is [_, ..] column ? column : null;

    private protected override Param<string> MetricName { get; } =
        Param.Choice("metricName", RankingEvaluation.Metrics);

    private protected override IEnumerable<Param> Definitions =>
        [.. base.Definitions, Params.PredictionCol, Params.GroupCol, K];

    /// <summary>Sets the column of predictions. By default, "prediction".</summary>
    public RankingEvaluator SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);

    /// <inheritdoc cref="Ranker.SetGroupCol"/>
    public RankingEvaluator SetGroupCol(string value) => this.Set(Params.GroupCol.Name, value);

    /// <summary>Sets the rank at which the metrics "AtK" stop. By default, 10.</summary>
    public RankingEvaluator SetK(int value) => this.Set(K.Name, value);

    internal override EvaluateTask Plan(FrameSchema input, IReadOnlyList<string>? classes)
    {
        string? group = this.Optional(Params.GroupCol, input, Inputs.Groups);
        FrameColumn prediction = this.Required(Params.PredictionCol, input, ColumnKind.Array, ColumnKind.Number);
        if (group is null && !prediction.IsList())
        {
            throw Lacks(Params.GroupCol.Name);
        }

        ColumnKind[] kinds = group is null ? [ColumnKind.Array] : Inputs.Numbers;
        return new RankingEvaluation
        {
            Metric = Get(MetricName),
            Label = this.Required(Params.LabelCol, input, kinds).Name,
            Prediction = this.Required(Params.PredictionCol, input, kinds).Name,
            Group = group,
            K = Get(K),
        };
    }
}
