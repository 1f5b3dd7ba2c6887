using System.Globalization;

namespace Kindling.Spark.Tasks;

/// <summary>Spark ML's <c>featureSubsetStrategy</c>, once <c>auto</c> has been resolved.</summary>
internal static class FeatureSubset
{
    /// <summary>How many of the features each split may use. It rounds up.</summary>
    /// <exception cref="ArgumentException">The strategy is not one, whatever the number of features.</exception>
    public static int Count(string strategy, int features)
    {
        double count = strategy.ToLowerInvariant() switch
        {
            "all" => features,
            "sqrt" => Math.Sqrt(features),
            "log2" => Math.Log2(features),
            "onethird" => features / 3.0,
            _ when int.TryParse(strategy, CultureInfo.InvariantCulture, out int whole) && whole > 0 => whole,
            _ when double.TryParse(strategy, NumberStyles.Float, CultureInfo.InvariantCulture, out double share)
                && share is > 0 and <= 1 => share * features,
            _ => throw new ArgumentException(
                $"featureSubsetStrategy is '{strategy}', but must be auto, all, sqrt, log2, onethird, "
                + "a number of features, or a share above 0 and up to 1.0."),
        };
        return (int)Math.Clamp(Math.Ceiling(count), 1, features);
    }
}
