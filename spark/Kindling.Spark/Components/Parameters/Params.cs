namespace Kindling.Spark;

/// <summary>The parameters that several components have.</summary>
internal static class Params
{
    public static Param<string> FeaturesCol { get; } =
        new("featuresCol", ParamText.Name, "features") { Replaces = "featuresCols" };

    public static Param<IReadOnlyList<string>> FeaturesCols { get; } =
        new("featuresCols", ParamText.DistinctNames, []) { Replaces = "featuresCol" };

    public static Param<string> LabelCol { get; } = Param.Column("labelCol", "label");

    public static Param<string> WeightCol { get; } = Param.Column("weightCol");

    public static Param<string> BaseMarginCol { get; } = Param.Column("baseMarginCol");

    public static Param<string> GroupCol { get; } = Param.Column("groupCol qid_col");

    public static Param<string> PredictionCol { get; } = Param.Column("predictionCol", "prediction");

    public static Param<string> RawPredictionCol { get; } = Param.Column("rawPredictionCol", "rawPrediction");

    public static Param<string> ProbabilityCol { get; } = Param.Column("probabilityCol", "probability");

    public static Param<string> LeafPredictionCol { get; } = Param.Column("leafPredictionCol leafCol");

    public static Param<string> ContribPredictionCol { get; } = Param.Column("contribPredictionCol pred_contrib_col");

    public static Param<double> Missing { get; } = new("missing", ParamText.AnyNumber, double.NaN);

    public static Param<long> Seed { get; } = new(BoosterParameters.Seed);

    public static Param<int> NumWorkers { get; } = new("numWorkers", Syntax.Integer(1), 1);

    public static Param<int> Parallelism { get; } = new("parallelism", Syntax.Integer(1), 1);

    public static Param<bool> ForceRepartition { get; } = new("forceRepartition", Syntax.Flag, false);

    public static Param<bool> KeepPartitions { get; } = new("keepPartitions", Syntax.Flag, false);

    public static Param<string> Device { get; } = new(
        "device",
        ParamText.Matching(
            "cpu or cuda, with no number: Spark gives each worker its GPU", name => name is "cpu" or "cuda" or "gpu"),
        "cpu");

    public static Param Threads { get; } = new(
        "nthread n_jobs threads",
        null,
        (value, _) => throw new ArgumentException(
            $"The parameter nthread={value} is refused: Spark gives each worker its threads. Set spark.task.cpus."));
}
