namespace Kindling.Spark;

/// <summary>The parameters of k-means, PCA and linear regression.</summary>
internal static class NumericParams
{
    public static IReadOnlyList<Param> KMeans { get; } = From(KMeansParameters.Table);

    public static IReadOnlyList<Param> Pca { get; } = From(PcaParameters.Table, required: PcaParameters.K);

    public static IReadOnlyList<Param> LinearRegression { get; } = From(LinearRegressionParameters.Table);

    /// <summary>PCA's name for the features column.</summary>
    public static Param InputCol { get; } =
        new Param<string>("featuresCol inputCol", ParamText.Name, "features") { Replaces = Params.FeaturesCols.Name };

    private static Param[] From(ParameterTable table, Parameter? required = null) =>
    [
        .. table.All.Select(row => new Param(row) { IsRequired = row == required }),
        .. table.Foreign.Select(Param.Foreign),
    ];
}
