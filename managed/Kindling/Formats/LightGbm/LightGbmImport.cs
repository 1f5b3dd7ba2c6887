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

        // A random forest is the mean of its iterations. XGBoost has it as one round, ordered by output.
        int parallel = file.Header.Has("average_output") ? Math.Max(1, iterations) : 1;
        var translator = new TreeTranslator(objective.Scale / parallel, ModelLimits.ImportedNodes(text.Length));
        IEnumerable<Tree> trees = file.Trees.Select((tree, index) => translator.Translate(tree, index % outputs));
        return new Model
        {
            Features = LightGbmFeatures.Read(file),
            Objective = objective.Settings,
            BaseScores = [.. Enumerable.Repeat(objective.BaseScore, outputs)],
            Trees = [.. parallel > 1 ? trees.OrderBy(tree => tree.Output) : trees],
            RoundOffsets = Enumerable.Repeat(parallel * outputs, iterations / parallel).ToOffsets(),
            ParallelTrees = parallel,
        };
    }
}
