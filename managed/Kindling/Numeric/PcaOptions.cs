using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Kindling;

/// <summary>The parameters of principal component analysis.</summary>
public sealed record PcaOptions
{
    /// <summary>The number of components (<c>k</c>), at most that of the features.</summary>
    public required int K { get; init; }

    /// <summary>
    /// Whether the transform first subtracts the mean (<c>center</c>). Spark ML's does not, and scikit-learn's does.
    /// </summary>
    public bool Center { get; init; }

    /// <inheritdoc cref="KMeansOptions.Parse"/>
    public static PcaOptions Parse(IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null) =>
        NumericParameters.Pca.Parse(new() { K = 0 }, parameters, logger) is { K: > 0 } options
            ? options
            : throw new ArgumentException("The parameter k, the number of components, must be given.");

    internal void CheckFeatureCount(int features)
    {
        if (K > features)
        {
            throw new ArgumentException(
                Invariant($"The parameter k is {K}, but the data has only {features} features."));
        }
    }
}
