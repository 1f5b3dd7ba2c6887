namespace Kindling.Cli.Inputs;

/// <summary>Small questions about models and objectives that several commands ask.</summary>
internal static class ModelFacts
{
    public static bool IsBinary(this Objective objective) =>
        objective is Objective.BinaryLogistic or Objective.BinaryLogitRaw or Objective.BinaryHinge;

    public static bool IsMulticlass(this Objective objective) => objective is Objective.Softmax or Objective.Softprob;

    public static bool IsClassifier(this Objective objective) => objective.IsBinary() || objective.IsMulticlass();

    public static bool IsRanking(this Objective objective) =>
        objective is Objective.RankNdcg or Objective.RankMap or Objective.RankPairwise;

    public static bool IsRankingMetric(string metric) => metric.Split('@', '-')[0] is "ndcg" or "map" or "pre";

    /// <summary>The names of the features, or the ones that XGBoost gives to features without names.</summary>
    public static IReadOnlyList<string> NamesOfFeatures(this Booster model) =>
        model.FeatureNames ?? [.. Enumerable.Range(0, model.FeatureCount).Select(feature => $"f{feature}")];
}
