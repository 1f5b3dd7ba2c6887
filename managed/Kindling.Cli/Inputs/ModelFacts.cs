namespace Kindling.Cli.Inputs;

/// <summary>Small questions about models that several commands ask.</summary>
internal static class ModelFacts
{
    /// <summary>The names of the features, or the ones that XGBoost gives to features without names.</summary>
    public static IReadOnlyList<string> NamesOfFeatures(this Booster model) =>
        model.FeatureNames ?? [.. Enumerable.Range(0, model.FeatureCount).Select(feature => $"f{feature}")];
}
