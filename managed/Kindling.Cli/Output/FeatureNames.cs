namespace Kindling.Cli.Output;

/// <summary>What output calls a model's features.</summary>
internal static class FeatureNames
{
    /// <summary>The names of the features, or the ones that XGBoost gives to features without names.</summary>
    public static IReadOnlyList<string> NamesOfFeatures(this Booster model) =>
        model.FeatureNames ?? [.. Enumerable.Range(0, model.FeatureCount).Select(feature => $"f{feature}")];
}
