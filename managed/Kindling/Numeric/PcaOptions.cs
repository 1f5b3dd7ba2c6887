using Microsoft.Extensions.Logging;
using static System.FormattableString;
using Row = Kindling.PcaParameters;

namespace Kindling;

/// <summary>The parameters of principal component analysis.</summary>
public sealed record PcaOptions
{
    /// <summary>The number of components (<c>k</c>), at most that of the features.</summary>
    public required int K { get => Values.Get(Row.K); init => Values = Values.With(Row.K, value); }

    /// <summary>
    /// Whether the transform first subtracts the mean (<c>center</c>). Spark ML's does not, and scikit-learn's does.
    /// </summary>
    public bool Center { get => Values.Get(Row.Center); init => Values = Values.With(Row.Center, value); }

    internal ParameterValues Values { get; private init; } = Row.Table.Defaults;

    /// <inheritdoc cref="KMeansOptions.Parse"/>
    public static PcaOptions Parse(IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null)
    {
        ParameterValues values = Row.Table.Parse(parameters, logger);
        return values.Get(Row.K) > 0
            ? new PcaOptions { Values = values, K = values.Get(Row.K) }
            : throw new ArgumentException("The parameter k, the number of components, must be given.");
    }

    internal void CheckFeatureCount(int features)
    {
        if (K > features)
        {
            throw new ArgumentException(
                Invariant($"The parameter k is {K}, but the data has only {features} features."));
        }
    }
}
