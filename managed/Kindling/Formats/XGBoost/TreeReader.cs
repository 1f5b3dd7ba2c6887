using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>Reads one tree. It checks the arrays' sizes, and leaves the links between nodes to the core.</summary>
internal static class TreeReader
{
    public static Tree Read(Field field, int id, int output, float weight)
    {
        if (field.Find("id") is Field stated && stated.Integers<int>(1)[0] != id)
        {
            throw stated.Error($"is not {id}: the trees are out of order");
        }

        Field parameters = field["tree_param"];
        int leafSize = Math.Max(1, parameters.Find("size_leaf_vector")?.ParseCount(0, ModelLimits.Outputs) ?? 1);
        int[] left = field["left_children"].Integers<int>();
        int nodes = parameters["num_nodes"].ParseCountOf(left.Length, "left_children");
        int[] right = field["right_children"].Integers<int>(nodes);
        float[] conditions = field["split_conditions"].Floats(nodes);
        byte[] categorical = field.Find("split_type")?.Integers<byte>(nodes) ?? new byte[nodes];
        (float[] leaves, float[] baseWeights) = leafSize == 1
            ? ([.. conditions], field["base_weights"].Floats(nodes))
            : ReadVectorLeaves(field, left, right, leafSize);
        (long[] offsets, int[] categories) = ReadCategories(field, left, categorical);

        // Vector leaves had no statistics before 3.2. Such a tree is written back with zeros.
        bool hasStatistics = leafSize == 1 || field.Find("sum_hessian") is not null;
        float[]? covers = hasStatistics ? field["sum_hessian"].Floats(nodes) : null;
        var tree = new Tree
        {
            Output = output,
            LeafSize = leafSize,
            Weight = weight,
            LeftChildren = left,
            RightChildren = right,
            Features = field["split_indices"].Integers<int>(nodes),
            Thresholds = conditions,
            DefaultLeft = field["default_left"].Integers<byte>(nodes),
            Categorical = categorical,
            CategoryOffsets = offsets,
            Categories = categories,
            LeafValues = leaves,
            BaseWeights = baseWeights,
            Gains = hasStatistics ? field["loss_changes"].Floats(nodes) : new float[nodes],
            Covers = covers.AsSpan().ContainsAnyExcept(0f) || leafSize == 1 ? covers : null,
        };
        ClearUnused(tree);
        return tree;
    }

    // XGBoost leaves stale values and markers in the slots that a node does not use.
    private static void ClearUnused(Tree tree)
    {
        for (int node = 0; node < tree.NodeCount; node++)
        {
            // A set that came from a label statistic has a whole number there, by which training resumes.
            if (tree.IsLeaf(node) || (tree.Categorical[node] != 0 && !float.IsInteger(tree.Thresholds[node])))
            {
                tree.Thresholds[node] = 0;
            }

            if (!tree.IsLeaf(node))
            {
                tree.LeafValues.AsSpan(node * tree.LeafSize, tree.LeafSize).Clear();
                continue;
            }

            (tree.Features[node], tree.DefaultLeft[node], tree.Categorical[node]) = (0, 0, 0);
            if (tree.LeafSize > 1)
            {
                tree.RightChildren[node] = -1;
            }
        }
    }

    // Up to 3.1 a leaf's values are its base weights. From 3.2 its right child is an index into leaf_weights.
    private static (float[] Leaves, float[] BaseWeights) ReadVectorLeaves(
        Field field, int[] left, int[] right, int leafSize)
    {
        long length = (long)left.Length * leafSize;
        if (field.Find("leaf_weights") is not Field table)
        {
            float[] weights = field["base_weights"].Floats(length);
            return ([.. weights], weights);
        }

        // More than half of a tree's nodes are leaves, so this also bounds what is allocated.
        int leafCount = (left.Length / 2) + 1;
        float[] values = table.Floats((long)leafCount * leafSize);
        float[] leaves = new float[length];
        for (int node = 0; node < left.Length; node++)
        {
            if (left[node] == -1)
            {
                int leaf = (uint)right[node] < leafCount
                    ? right[node]
                    : throw field["right_children"].Error($"gives node {node} a leaf that leaf_weights lacks");
                Array.Copy(values, leaf * leafSize, leaves, node * leafSize, leafSize);
            }
        }

        // A tree that was split on a sketch of the gradients has base weights of the sketch's width.
        float[] baseWeights = field["base_weights"].Floats();
        return (leaves, baseWeights.Length == length ? baseWeights : [.. leaves]);
    }

    private static (long[] Offsets, int[] Categories) ReadCategories(Field field, int[] left, byte[] categorical)
    {
        long[] offsets = new long[left.Length + 1];
        if (!categorical.AsSpan().ContainsAnyExcept((byte)0))
        {
            return (offsets, []);
        }

        int[] owners = field["categories_nodes"].Integers<int>();
        int[] starts = field["categories_segments"].Integers<int>(owners.Length);
        int[] sizes = field["categories_sizes"].Integers<int>(owners.Length);
        int[] stored = field["categories"].Integers<int>();
        List<int> categories = new(stored.Length);
        for (int node = 0, set = 0; node < left.Length; node++)
        {
            int? own = set < owners.Length && owners[set] == node ? set++ : null;
            if (categorical[node] != 0 && left[node] != -1)
            {
                int index = own
                    ?? throw field["categories_nodes"].Error($"lacks node {node}, which splits on categories");

                // Sets do not overlap, so each starts at or after the number of codes before it.
                if (sizes[index] < 1 || starts[index] < categories.Count
                    || sizes[index] > stored.Length - starts[index])
                {
                    throw field["categories_segments"].Error($"and categories_sizes give node {node} no valid set");
                }

                Span<int> codes = stored.AsSpan(starts[index], sizes[index]);
                codes.Sort();
                categories.AddRange(codes);
            }

            offsets[node + 1] = categories.Count;
        }

        return (offsets, [.. categories]);
    }
}
