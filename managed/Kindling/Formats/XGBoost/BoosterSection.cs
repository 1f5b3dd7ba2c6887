using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>The <c>gradient_booster</c> of a model file: trees, trees with dropout, or linear weights.</summary>
internal static class BoosterSection
{
    /// <summary>The object that holds the trees or the weights.</summary>
    public static Field Contents(Field booster) => booster["name"].Text switch
    {
        "gbtree" or "gblinear" => booster["model"],
        "dart" => booster["gbtree"]["model"],
        string name => throw booster["name"].Error($"is '{Field.Excerpt(name)}', not gbtree, dart or gblinear"),
    };

    /// <summary>Adds the trees or the weights to a model that has the rest.</summary>
    public static Model Read(Field booster, Model model)
    {
        Field contents = Contents(booster);
        if (booster["name"].Text == "gblinear")
        {
            return model with
            {
                LinearWeights = contents["weights"].Floats((model.Features.Count + 1L) * model.OutputCount),
                LinearRounds = Math.Max(0, contents.Find("boosted_rounds")?.Integers<int>(1)[0] ?? 0),
            };
        }

        Field parameters = contents["gbtree_model_param"];
        Field trees = contents["trees"];
        int count = parameters["num_trees"].ParseCountOf(trees.Items.Count, "trees");
        int[] outputs = contents["tree_info"].Integers<int>(count);
        float[] weights = ReadDropoutWeights(booster, count);
        int parallel = parameters.Find("num_parallel_tree")?.ParseCount(1)
            ?? CountParallelTrees(outputs, model);
        return model with
        {
            Trees = [.. trees.Items.Select((tree, id) =>
                TreeReader.Read(tree, id, outputs[id], id < weights.Length ? weights[id] : 1))],
            RoundOffsets = ReadRounds(contents.Find("iteration_indptr"), outputs, (long)parallel * model.OutputCount),
            ParallelTrees = parallel,
        };
    }

    public static void Write(DocumentWriter writer, Model model)
    {
        if (model.LinearWeights is float[] weights)
        {
            writer.Object("model", () =>
            {
                writer.Integer("boosted_rounds", model.LinearRounds);
                writer.Packed("weights", weights);
            });
            writer.Text("name", "gblinear");
        }
        else if (model.Trees.Any(tree => tree.Weight != 1))
        {
            // Every release reads the weights from this wrapper. Older ones miss the newer places without a sign.
            writer.Object("gbtree", () => WriteTrees(writer, model));
            writer.Text("name", "dart");
            writer.List("weight_drop", model.Trees, tree => writer.Float(null, tree.Weight));
        }
        else
        {
            WriteTrees(writer, model);
        }
    }

    // They are in the dart wrapper up to 3.2, beside the model in 3.3, and inside it in 3.4.
    private static float[] ReadDropoutWeights(Field booster, int treeCount)
    {
        Field? field = booster.Find("weight_drop") ?? Contents(booster).Find("weight_drop");
        float[] weights = field?.Floats() ?? [];

        // Trees that were added without dropout have no weight.
        field?.CheckCount(weights.Length, Math.Min(weights.Length, treeCount));
        return weights;
    }

    // A file from before 1.6 does not say, but with several outputs the order of its trees shows it. So does
    // best_ntree_limit, which R spells otherwise: it is the parallel trees times the rounds up to the best.
    private static int CountParallelTrees(int[] outputs, Model model)
    {
        if (model.OutputCount > 1)
        {
            return Math.Max(1, outputs.TakeWhile(output => output == 0).Count());
        }

        string? text = model.Attributes.GetValueOrDefault("best_ntree_limit")
            ?? model.Attributes.GetValueOrDefault("best_ntreelimit");
        long bestRounds = model.BestIteration() + 1L ?? 0;
        return bestRounds > 0 && Syntax.TryParseNumber(text ?? "", out int limit) && limit % bestRounds == 0
            ? (int)Math.Max(1, limit / bestRounds)
            : 1;
    }

    private static int[] ReadRounds(Field? field, int[] outputs, long treesPerRound)
    {
        if (field is null)
        {
            return outputs.Chunk(int.CreateSaturating(treesPerRound)).Select(round => round.Length).ToOffsets();
        }

        int[] offsets = field.Integers<int>();
        return offsets.AreOffsetsInto(outputs.Length)
            ? offsets
            : throw field.Error($"does not rise from 0 to {outputs.Length}");
    }

    private static void WriteTrees(DocumentWriter writer, Model model)
    {
        // Releases before 3.1 would pass over a list of intercepts, and predict from 0.5. So two numbers that they
        // parse strictly hold a message, which they quote in their error: one here for 1.7, and one in the first tree.
        string? refusal = model.HasSeveralIntercepts ? "This model needs XGBoost 3.1 or later" : null;
        writer.Object("model", () =>
        {
            if (model.Features.HasCategoryNames)
            {
                writer.Object("cats", () => CategorySection.Write(writer, model.Features.Categories!));
            }

            writer.Object("gbtree_model_param", () =>
            {
                writer.Parameter("num_parallel_tree", model.ParallelTrees);
                writer.Parameter("num_trees", model.Trees.Count);
                writer.Text("size_leaf_vector", refusal ?? "0");
            });
            writer.List("iteration_indptr", model.RoundOffsets);
            writer.List("tree_info", model.Trees, tree => writer.Integer(null, tree.Output));
            writer.ListInParallel("trees", model.Trees, (own, tree, id) => own.Object(
                null, () => TreeWriter.Write(own, tree, id, model.Features.Count, id == 0 ? refusal : null)));
        });
        writer.Text("name", "gbtree");
    }
}
