namespace Kindling;

/// <summary>Spark ML's parameters of k-means.</summary>
internal static class KMeansParameters
{
    public static ParameterTable Table { get; } =
        new(SparkMlTuning.BlockSize, new("solver", SparkMlTuning.Reason, ["auto"], ["row", "block"]));

    /// <summary>The word for each <see cref="DistanceMeasure"/>.</summary>
    public static string[] Distances { get; } = ["euclidean", "cosine"];

    public static Parameter<int> K { get; } = Table.Define("k", Syntax.Integer(1), 2);

    public static Parameter<int> MaxIterations { get; } = Table.Define("maxIter", Syntax.Integer(0), 20);

    public static Parameter<double> Tolerance { get; } = Table.Define("tol", Syntax.Double(0), 1e-4);

    public static Parameter<long> Seed { get; } = Table.Define("seed", Syntax.Seed, 0);

    public static Parameter<KMeansInitialization> Initialization { get; } =
        Table.Define("initMode", Syntax.Choice<KMeansInitialization>("k-means||", "random"), default);

    public static Parameter<int> InitializationSteps { get; } = Table.Define("initSteps", Syntax.Integer(1), 2);

    public static Parameter<DistanceMeasure> Distance { get; } =
        Table.Define("distanceMeasure", Syntax.Choice<DistanceMeasure>(Distances), default);
}

/// <summary>The parameters of PCA.</summary>
internal static class PcaParameters
{
    public static ParameterTable Table { get; } = new();

    /// <summary>It must be given, so its default is out of range.</summary>
    public static Parameter<int> K { get; } = Table.Define("k", Syntax.Integer(1), 0);

    public static Parameter<bool> Center { get; } = Table.Define("center", Syntax.Flag, false);
}

/// <summary>Spark ML's parameters of linear regression.</summary>
internal static class LinearRegressionParameters
{
    public static ParameterTable Table { get; } = new(
        SparkMlTuning.BlockSize,
        new("aggregationDepth", SparkMlTuning.Reason, ["2"], null),
        new("epsilon", "only the Huber loss uses it", ["1.35"], null),
        new("loss", "only the squared error is fitted", ["squaredError"], []),
        new("solver", "the model is found from the normal equations", ["auto", "normal"], []));

    public static Parameter<double> Regularization { get; } = Table.Define("regParam", Syntax.Double(0), 0);

    public static Parameter<double> ElasticNet { get; } = Table.Define("elasticNetParam", Syntax.Double(0, 1), 0);

    public static Parameter<bool> FitIntercept { get; } = Table.Define("fitIntercept", Syntax.Flag, true);

    public static Parameter<bool> Standardization { get; } = Table.Define("standardization", Syntax.Flag, true);

    public static Parameter<int> MaxIterations { get; } = Table.Define("maxIter", Syntax.Integer(0), 100);

    public static Parameter<double> Tolerance { get; } = Table.Define("tol", Syntax.Double(0), 1e-6);
}

file static class SparkMlTuning
{
    public const string Reason = "it tunes a part of Spark ML that Kindling does not have";

    public static ForeignParameter BlockSize { get; } = new("maxBlockSizeInMB", Reason, ["0", "0.0"], null);
}
