using Microsoft.Extensions.Logging;
using Row = Kindling.LinearRegressionParameters;

namespace Kindling;

/// <summary>The parameters of linear regression, with Spark ML's meanings and defaults.</summary>
public sealed record LinearRegressionOptions
{
    /// <summary>The strength of the penalty (<c>regParam</c>).</summary>
    public double Regularization
    {
        get => Values.Get(Row.Regularization);
        init => Values = Values.With(Row.Regularization, value);
    }

    /// <summary>The penalty's share of L1 (<c>elasticNetParam</c>): zero is ridge, and one is the lasso.</summary>
    public double ElasticNet { get => Values.Get(Row.ElasticNet); init => Values = Values.With(Row.ElasticNet, value); }

    /// <summary>Whether the model has an intercept (<c>fitIntercept</c>), which is never penalised.</summary>
    public bool FitIntercept
    {
        get => Values.Get(Row.FitIntercept);
        init => Values = Values.With(Row.FitIntercept, value);
    }

    /// <summary>
    /// Whether the penalty applies to the coefficients of standardised features (<c>standardization</c>). The model's
    /// own are always in the data's units.
    /// </summary>
    public bool Standardization
    {
        get => Values.Get(Row.Standardization);
        init => Values = Values.With(Row.Standardization, value);
    }

    /// <summary>The most sweeps of coordinate descent (<c>maxIter</c>), which only an L1 penalty needs.</summary>
    public int MaxIterations
    {
        get => Values.Get(Row.MaxIterations);
        init => Values = Values.With(Row.MaxIterations, value);
    }

    /// <summary>The sweeps end once no standardised coefficient moves by more than this (<c>tol</c>).</summary>
    public double Tolerance { get => Values.Get(Row.Tolerance); init => Values = Values.With(Row.Tolerance, value); }

    internal ParameterValues Values { get; private init; } = Row.Table.Defaults;

    /// <inheritdoc cref="KMeansOptions.Parse"/>
    public static LinearRegressionOptions Parse(
        IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null) =>
        new() { Values = Row.Table.Parse(parameters, logger) };
}
