using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>The parameters of linear regression, with Spark ML's meanings and defaults.</summary>
public sealed record LinearRegressionOptions
{
    /// <summary>The strength of the penalty (<c>regParam</c>).</summary>
    public double Regularization { get; init; }

    /// <summary>The penalty's share of L1 (<c>elasticNetParam</c>): zero is ridge, and one is the lasso.</summary>
    public double ElasticNet { get; init; }

    /// <summary>Whether the model has an intercept (<c>fitIntercept</c>), which is never penalised.</summary>
    public bool FitIntercept { get; init; } = true;

    /// <summary>
    /// Whether the penalty applies to the coefficients of standardised features (<c>standardization</c>). The model's
    /// own are always in the data's units.
    /// </summary>
    public bool Standardization { get; init; } = true;

    /// <summary>The most sweeps of coordinate descent (<c>maxIter</c>), which only an L1 penalty needs.</summary>
    public int MaxIterations { get; init; } = 100;

    /// <summary>The sweeps end once no standardised coefficient moves by more than this (<c>tol</c>).</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <inheritdoc cref="KMeansOptions.Parse"/>
    public static LinearRegressionOptions Parse(
        IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null) =>
        NumericParameters.LinearRegression.Parse(new(), parameters, logger);
}
