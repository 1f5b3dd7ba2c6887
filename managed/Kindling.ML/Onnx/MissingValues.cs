using Kindling.Models;

namespace Kindling.ML.Onnx;

/// <summary>The operators that apply a model's <see cref="MissingRules"/>. A model with none gets none.</summary>
internal static class MissingValues
{
    /// <summary>The features, with NaN for each number that is missing to the model.</summary>
    public static string MarkMissing(this GraphBuilder graph, string features, FeatureSchema schema)
    {
        Func<int, MissingRule?> ruleOf = MissingRules.Of(schema).RuleOf;
        if (schema.UsualDetails.MissingValues is [] && schema.Described.All(feature => ruleOf(feature) is null))
        {
            return features;
        }

        MissingRule?[] rules = [.. Enumerable.Range(0, schema.Count).Select(ruleOf)];
        int mostSentinels = rules.Max(rule => rule?.Sentinels.Length ?? 0);
        for (int index = 0; index < mostSentinels; index++)
        {
            features = graph.MarkSentinel(features, Array.ConvertAll(rules, rule => SentinelAt(rule, index)));
        }

        int[]?[] seenCodes = Array.ConvertAll(rules, rule => rule?.SeenCodes);
        return seenCodes.Any(codes => codes is not null) ? graph.MarkUnseen(features, seenCodes) : features;
    }

    // NaN equals nothing, so it serves for a feature that has fewer sentinels.
    private static float SentinelAt(MissingRule? rule, int index) =>
        index < rule?.Sentinels.Length ? rule.Sentinels[index] : float.NaN;

    private static string MarkSentinel(this GraphBuilder graph, string features, float[] sentinels)
    {
        bool isShared = sentinels.All(sentinel => sentinel == sentinels[0]);
        string constant = isShared ? graph.Constant(sentinels[0]) : graph.Constant(sentinels, sentinels.Length);
        return graph.Apply("Where", graph.Apply("Equal", features, constant), graph.Constant(float.NaN), features);
    }

    // Each seen code of each feature is a key of one map. Any other number is looked up as code -1, which is a key only
    // for a feature that has no list of codes.
    private static string MarkUnseen(this GraphBuilder graph, string features, int[]?[] seenCodes)
    {
        const long KeysPerFeature = ModelLimits.CategoryCodes + 1;
        long[] starts = [.. seenCodes.Select((_, feature) => feature * KeysPerFeature)];
        long[] keys =
            [.. starts.Zip(seenCodes).SelectMany(each => (each.Second ?? [-1]).Select(code => each.First + code))];
        float[] limits = Array.ConvertAll(seenCodes, codes => codes is null ? 0f : ModelLimits.CategoryCodes);

        string isWhole = graph.Apply("Equal", graph.Apply("Floor", features), features);
        string isInRange = graph.Apply(
            "And",
            graph.Apply("Greater", features, graph.Constant(-1)),
            graph.Apply("Less", features, graph.Constant(limits, limits.Length)));
        string code = graph.Apply("Where", graph.Apply("And", isWhole, isInRange), features, graph.Constant(-1));
        string key = graph.Apply("Add", graph.ToInteger(code), graph.Integers(starts));
        return graph.Apply("Where", graph.IsAmong(key, keys), features, graph.Constant(float.NaN));
    }
}
