namespace Kindling.Spark;

/// <summary>The parameters of k-means, PCA and linear regression.</summary>
internal static class NumericParams
{
    public static IReadOnlyList<Param> KMeans { get; } = From(NumericParameters.KMeans, new());

    // Its k has no default.
    public static IReadOnlyList<Param> Pca { get; } = From(NumericParameters.Pca, new() { K = 0 }, required: "k");

    public static IReadOnlyList<Param> LinearRegression { get; } = From(NumericParameters.LinearRegression, new());

    /// <summary>PCA's name for the features column.</summary>
    public static Param InputCol { get; } =
        new Param<string>("featuresCol inputCol", ParamText.Name, "features") { Replaces = Params.FeaturesCols.Name };

    private static Param[] From<TOptions>(ParameterList<TOptions> list, TOptions defaults, string? required = null)
        where TOptions : class =>
    [
        .. list.Describe(defaults).Select(parameter => new Param(
            parameter.Name,
            parameter.Name == required ? null : parameter.Value,
            (text, logger) => list.Parse(defaults, [new(parameter.Name, text)], logger))),
        .. list.Foreign.Select(Param.Foreign),
    ];
}
