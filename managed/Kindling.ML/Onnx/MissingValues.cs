using Kindling.Models;

namespace Kindling.ML.Onnx;

/// <summary>The operators that apply a model's <see cref="MissingRules"/>. A model with none gets none.</summary>
internal static class MissingValues
{
    /// <summary>The features, with NaN for each number that is missing to the model.</summary>
    public static string MarkMissing(this GraphBuilder graph, string features, FeatureSchema schema)
    {
        MissingRule?[] rules = [.. Enumerable.Range(0, schema.Count).Select(MissingRules.Of(schema).RuleOf)];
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

    // One table says which values are kept. A feature has a flag for each code up to its largest, and before those
    // one for any other number, which is looked up as code -1. A feature with no list of codes has only that flag.
    private static string MarkUnseen(this GraphBuilder graph, string features, int[]?[] seenCodes)
    {
        List<bool> isKept = [];
        long[] starts = new long[seenCodes.Length];
        float[] codeCounts = new float[seenCodes.Length];
        for (int feature = 0; feature < seenCodes.Length; feature++)
        {
            int[]? codes = seenCodes[feature];
            bool[] isSeen = new bool[codes is [.., int largest] ? largest + 1 : 0];
            Array.ForEach(codes ?? [], code => isSeen[code] = true);
            isKept.Add(codes is null);
            (starts[feature], codeCounts[feature]) = (isKept.Count, isSeen.Length);
            isKept.AddRange(isSeen);
        }

        string isWhole = graph.Apply("Equal", graph.Apply("Floor", features), features);
        string isInRange = graph.Apply(
            "And",
            graph.Apply("Greater", features, graph.Constant(-1)),
            graph.Apply("Less", features, graph.Constant(codeCounts, codeCounts.Length)));
        string code = graph.Apply("Where", graph.Apply("And", isWhole, isInRange), features, graph.Constant(-1));
        string place = graph.Apply("Add", graph.ToInteger(code), graph.Integers(starts));
        return graph.Apply(
            "Where", graph.Apply("Gather", graph.Flags([.. isKept]), place), features, graph.Constant(float.NaN));
    }
}
