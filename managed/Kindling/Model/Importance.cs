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
        if (!Enum.IsDefined(kind))
        {
            throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such kind of importance.");
        }

        if (model.LinearWeights is float[] weights)
        {
            return kind == ImportanceKind.Weight
                ? [.. weights[..^model.OutputCount]]
                : throw new NotSupportedException("A linear model has no splits, so its only importance is by weight.");
        }

        if (kind != ImportanceKind.Weight && model.DefaultTrees.Any(tree => tree.Covers is null))
        {
            throw new NotSupportedException(
                "XGBoost before 3.2 saved no gain or cover with vector leaves, so only weight can be measured.");
        }

        double[] totals = new double[model.Features.Count];
        long[] splits = new long[model.Features.Count];
        foreach (Tree tree in model.DefaultTrees)
        {
            foreach ((int node, _) in tree.Walk().Where(visit => !tree.IsLeaf(visit.Node)))
            {
                splits[tree.Features[node]]++;
                totals[tree.Features[node]] += kind switch
                {
                    ImportanceKind.Gain or ImportanceKind.TotalGain => tree.Gains[node],
                    ImportanceKind.Cover or ImportanceKind.TotalCover => tree.Covers![node],
                    _ => 1,
                };
            }
        }

        return kind is ImportanceKind.Gain or ImportanceKind.Cover
            ? [.. totals.Zip(splits, (total, count) => total / Math.Max(count, 1))]
            : totals;
    }
}
