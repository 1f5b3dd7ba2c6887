namespace Kindling;

/// <summary>Spark ML's parameters of k-means, PCA and linear regression.</summary>
internal static class NumericParameters
{
    private const string Internal = "it tunes a part of Spark ML that Kindling does not have";

    private static readonly ForeignParameter BlockSize = new("maxBlockSizeInMB", Internal, ["0", "0.0"], null);

    /// <summary>The word for each <see cref="DistanceMeasure"/>.</summary>
    public static string[] Distances { get; } = ["euclidean", "cosine"];

    public static ParameterList<KMeansOptions> KMeans { get; } =
        new ParameterList<KMeansOptions>(BlockSize, new("solver", Internal, ["auto"], ["row", "block"]))
            .Number("k", options => options.K, (options, value) => options with { K = value }, 1)
            .Number(
                "maxIter",
                options => options.MaxIterations,
                (options, value) => options with { MaxIterations = value },
                0)
            .Number("tol", options => options.Tolerance, (options, value) => options with { Tolerance = value }, 0.0)
            .Number("seed", options => options.Seed, (options, value) => options with { Seed = value }, long.MinValue)
            .Choice(
                "initMode",
                options => (int)options.Initialization,
                (options, value) => options with { Initialization = (KMeansInitialization)value },
                "k-means||",
                "random")
            .Number(
                "initSteps",
                options => options.InitializationSteps,
                (options, value) => options with { InitializationSteps = value },
                1)
            .Choice(
                "distanceMeasure",
                options => (int)options.Distance,
                (options, value) => options with { Distance = (DistanceMeasure)value },
                Distances);

    public static ParameterList<PcaOptions> Pca { get; } = new ParameterList<PcaOptions>()
        .Number("k", options => options.K, (options, value) => options with { K = value }, 1)
        .Flag("center", options => options.Center, (options, value) => options with { Center = value });

    public static ParameterList<LinearRegressionOptions> LinearRegression { get; } =
        new ParameterList<LinearRegressionOptions>(
            BlockSize,
            new("aggregationDepth", Internal, ["2"], null),
            new("epsilon", "only the Huber loss uses it", ["1.35"], null),
            new("loss", "only the squared error is fitted", ["squaredError"], []),
            new("solver", "the model is found from the normal equations", ["auto", "normal"], []))
            .Number(
                "regParam",
                options => options.Regularization,
                (options, value) => options with { Regularization = value },
                0.0)
            .Number(
                "elasticNetParam",
                options => options.ElasticNet,
                (options, value) => options with { ElasticNet = value },
                0.0,
                1.0)
            .Flag(
                "fitIntercept",
                options => options.FitIntercept,
                (options, value) => options with { FitIntercept = value })
            .Flag(
                "standardization",
                options => options.Standardization,
                (options, value) => options with { Standardization = value })
            .Number(
                "maxIter",
                options => options.MaxIterations,
                (options, value) => options with { MaxIterations = value },
                0)
            .Number("tol", options => options.Tolerance, (options, value) => options with { Tolerance = value }, 0.0);
}
