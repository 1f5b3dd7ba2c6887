using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Measures <c>silhouette</c>, from −1 to 1: how well the clusters stand apart.</summary>
public sealed class ClusteringEvaluator : Evaluator
{
    private static readonly Param<string> Distance = Param.Choice("distanceMeasure", "squaredEuclidean", "cosine");

    private protected override Param<string> MetricName { get; } = Param.Choice("metricName", "silhouette");

    private protected override IEnumerable<Param> Definitions =>
    [
        MetricName, Distance, Params.FeaturesCol, Params.FeaturesCols, Params.PredictionCol, Params.WeightCol,
        Params.NumWorkers,
    ];

    /// <inheritdoc cref="Evaluator{TSelf}.Load"/>
    public static ClusteringEvaluator Load(
        Session session, string path, CancellationToken cancellationToken = default) =>
        FolderReader.Load<ClusteringEvaluator>(session, path, functions: null, cancellationToken);

    /// <summary>Sets the distance: <c>squaredEuclidean</c> (the default) or <c>cosine</c>.</summary>
    public ClusteringEvaluator SetDistanceMeasure(string value) => this.Set(Distance.Name, value);

    /// <inheritdoc cref="FeatureEstimator{TSelf, TModel}.SetFeaturesCol"/>
    public ClusteringEvaluator SetFeaturesCol(string value) => this.Set(Params.FeaturesCol.Name, value);

    /// <inheritdoc cref="FeatureEstimator{TSelf, TModel}.SetFeaturesCols"/>
    public ClusteringEvaluator SetFeaturesCols(params IEnumerable<string> value) =>
        this.Set(Params.FeaturesCols.Name, value);

    /// <summary>Sets the column of clusters. By default, "prediction".</summary>
    public ClusteringEvaluator SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);

    /// <summary>Sets a column of weights.</summary>
    public ClusteringEvaluator SetWeightCol(string value) => this.Set(Params.WeightCol.Name, value);

    /// <inheritdoc cref="Evaluator{TSelf}.SetNumWorkers"/>
    public ClusteringEvaluator SetNumWorkers(int value) => this.Set(Params.NumWorkers.Name, value);

    internal override EvaluateTask Plan(FrameSchema input, IReadOnlyList<string>? classes) => new SilhouetteEvaluation
    {
        Metric = Get(MetricName),
        Label = this.Required(Params.PredictionCol, input, ColumnKind.Number).Name,
        Features = this.Features(input, takesText: false, model: null),
        Weight = this.Optional(Params.WeightCol, input, ColumnKind.Number),
        IsCosine = Get(Distance) == "cosine",
    };
}
