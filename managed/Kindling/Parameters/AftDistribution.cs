namespace Kindling;

/// <summary>The distribution of the noise in the logarithm of a survival time.</summary>
public enum AftDistribution
{
    /// <summary>Times are log-normal (<c>normal</c>).</summary>
    Normal = 0,

    /// <summary>Times are log-logistic (<c>logistic</c>).</summary>
    Logistic = 1,

    /// <summary>Times follow a Weibull distribution (<c>extreme</c>).</summary>
    Extreme = 2,
}
