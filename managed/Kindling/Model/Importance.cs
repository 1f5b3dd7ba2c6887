namespace Kindling.Models;

/// <summary>How much a model relies on each feature, as XGBoost measures it.</summary>
internal static class Importance
{
    /// <summary>
    /// Gives a score for each feature, which is zero where no split uses it. A linear model gives its weight for each
    /// feature and output.
    /// </summary>
    public static double[] Compute(Model model, ImportanceKind kind)
    {
        SortedDictionary<int, double[]> used = OfUsedFeatures(model, kind);
        int width = ScoresPerFeature(model);
        double[] scores = new double[model.Features.Count * width];
        foreach ((int feature, double[] own) in used)
        {
            own.CopyTo(scores, feature * width);
        }

        return scores;
    }

    public static int ScoresPerFeature(Model model) => model.LinearWeights is null ? 1 : model.OutputCount;

    /// <summary>The scores of only the features that it uses. A small file may declare millions of others.</summary>
    public static SortedDictionary<int, double[]> OfUsedFeatures(Model model, ImportanceKind kind)
    {
        if (!Enum.IsDefined(kind))
        {
            throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such kind of importance.");
        }

        return new(model.LinearWeights is float[] weights
            ? OfWeights(weights[..^model.OutputCount], model.OutputCount, kind)
            : OfSplits(model, kind));
    }

    private static Dictionary<int, double[]> OfWeights(float[] weights, int outputs, ImportanceKind kind) =>
        kind == ImportanceKind.Weight
            ? weights.Select(weight => (double)weight).Chunk(outputs)
                .Select((own, feature) => KeyValuePair.Create(feature, own))
                .Where(pair => pair.Value.Any(weight => weight != 0))
                .ToDictionary()
            : throw new NotSupportedException("A linear model has no splits, so its only importance is by weight.");

    private static Dictionary<int, double[]> OfSplits(Model model, ImportanceKind kind)
    {
        if (kind != ImportanceKind.Weight && model.DefaultTrees.Any(tree => tree.Covers is null))
        {
            throw new NotSupportedException(
                "XGBoost before 3.2 saved no gain or cover with vector leaves, so only weight can be measured.");
        }

        Dictionary<int, (double Total, long Splits)> sums = [];
        foreach (Tree tree in model.DefaultTrees)
        {
            foreach ((int node, _) in tree.Walk().Where(visit => !tree.IsLeaf(visit.Node)))
            {
                double score = kind switch
                {
                    ImportanceKind.Gain or ImportanceKind.TotalGain => tree.Gains[node],
                    ImportanceKind.Cover or ImportanceKind.TotalCover => tree.Covers![node],
                    _ => 1,
                };
                (double total, long splits) = sums.GetValueOrDefault(tree.Features[node]);
                sums[tree.Features[node]] = (total + score, splits + 1);
            }
        }

        bool isMean = kind is ImportanceKind.Gain or ImportanceKind.Cover;
        return sums.ToDictionary(sum => sum.Key, sum => new[] { sum.Value.Total / (isMean ? sum.Value.Splits : 1) });
    }
}
