using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>Makes the XGBoost model that predicts as a LightGBM text model does, or says why there is none.</summary>
internal static class LightGbmImport
{
    public static Model Read(ReadOnlyMemory<byte> text)
    {
        var file = new LightGbmFile(text);
        var objective = LightGbmObjective.Read(file);
        int outputs = objective.Settings.OutputCount;
        (int iterations, int spare) = Math.DivRem(file.Trees.Count, outputs);
        if (spare != 0)
        {
            throw file.Header.Error(
                "num_tree_per_iteration", $"is {outputs}, which does not divide the {file.Trees.Count} trees");
        }

        FeatureInfo[] infos = FeatureInfo.ReadAll(file);
        if (!file.HasEnding)
        {
            CheckNothingIsLost(infos, objective);
        }

        // A random forest is the mean of its iterations. XGBoost has it as one round, ordered by output.
        int parallel = file.Header.Has("average_output") ? Math.Max(1, iterations) : 1;
        FeatureSchema features = LightGbmFeatures.Read(file, infos);
        var translator = new TreeTranslator(
            Array.ConvertAll(infos, info => new FloatThresholds(info)),
            [.. infos.Select((_, feature) => features.CategoriesOf(feature)?.AsText()?.Length ?? 0)],
            objective.Scale / parallel,
            ModelLimits.ImportedNodes(text.Length));
        IEnumerable<Tree> trees = file.Trees.Select((tree, index) => translator.Translate(tree, index % outputs));
        return new Model
        {
            Features = features,
            Objective = objective.Settings,
            BaseScores = [.. Enumerable.Repeat(objective.BaseScore, outputs)],
            Trees = [.. parallel > 1 ? trees.OrderBy(tree => tree.Output) : trees],
            RoundOffsets = Enumerable.Repeat(parallel * outputs, iterations / parallel).ToOffsets(),
            ParallelTrees = parallel,
        };
    }

    // LightGBM itself needs only the trees, and some files are stripped to those on purpose.
    private static void CheckNothingIsLost(FeatureInfo[] features, LightGbmObjective objective)
    {
        FeatureInfo? coded = Array.Find(features, feature => feature.IsCategorical)
            ?? Array.Find(features, feature => feature.MayBeOrdered);
        string? lost = coded is not null ? $"the categories of {coded.QuotedName}"
            : objective.HasParameters ? "the parameters of its objective"
            : null;
        if (lost is not null)
        {
            throw new ModelFormatException(
                $"The LightGBM model is cut short after its trees, and the rest may have held {lost}. "
                + "Copy or save the whole file again.");
        }
    }
}
