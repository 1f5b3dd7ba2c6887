using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>Writes one tree, whose structure the core has made or checked.</summary>
internal sealed class TreeWriter
{
    // The parent of a scalar tree's root, and the feature of a deleted node.
    private const int None = int.MaxValue;

    private readonly Tree _tree;

    // For each node of the file, its number in the tree; and the reverse, with -1 where the root does not reach it.
    private readonly int[] _order;
    private readonly int[] _places;

    private TreeWriter(Tree tree)
    {
        _tree = tree;
        int[] reached = [.. tree.Walk().Select(visit => visit.Node)];
        int[] splits = [.. reached.Where(node => !tree.IsLeaf(node))];

        // Leaf predictions are node numbers, so these are kept unless XGBoost could not follow them: it takes a right
        // child to be the node after the left one, and has no deleted nodes among vector leaves.
        bool keepNumbers = splits.All(node => tree.RightChildren[node] == tree.LeftChildren[node] + 1)
            && (tree.LeafSize == 1 || reached.Length == tree.NodeCount);
        _order = keepNumbers ? [.. Enumerable.Range(0, tree.NodeCount)] : [0, .. splits.SelectMany(Children)];
        _places = new int[tree.NodeCount];
        Array.Fill(_places, -1);
        for (int place = 0; place < reached.Length; place++)
        {
            (int node, int number) = keepNumbers ? (reached[place], reached[place]) : (_order[place], place);
            _places[node] = number;
        }

        int[] Children(int node) => [tree.LeftChildren[node], tree.RightChildren[node]];
    }

    private bool HasVectorLeaves => _tree.LeafSize > 1;

    /// <summary>Writes a tree. XGBoost before 3.1 stops at a <paramref name="refusal"/>, and quotes it.</summary>
    public static void Write(DocumentWriter writer, Tree tree, int id, int featureCount, string? refusal) =>
        new TreeWriter(tree).Write(writer, id, featureCount, refusal);

    private void Write(DocumentWriter writer, int id, int featureCount, string? refusal)
    {
        // Releases before 3.2 take a vector leaf's values from its base weights.
        writer.Packed(
            "base_weights",
            Vectors(_order, node => HasVectorLeaves && !IsSplit(node) ? _tree.LeafValues : _tree.BaseWeights));
        WriteCategories(writer);
        writer.PackedIntegers<byte>(
            "default_left", Each(node => IsSplit(node) ? _tree.DefaultLeft[node] : Flag(IsDeleted(node))));
        writer.Integer("id", id);
        if (HasVectorLeaves)
        {
            writer.Packed("leaf_weights", Vectors([.. _order.Where(_tree.IsLeaf)], _ => _tree.LeafValues));
        }

        int leaf = 0;
        writer.PackedIntegers<int>(
            "left_children", Each(node => IsSplit(node) ? _places[_tree.LeftChildren[node]] : -1));
        writer.Packed("loss_changes", Each(node => _tree.Gains[node]));
        writer.PackedIntegers<int>("parents", Parents());
        writer.PackedIntegers<int>(
            "right_children",
            Each(node => IsSplit(node) ? _places[_tree.RightChildren[node]] : HasVectorLeaves ? leaf++ : -1));
        writer.Packed("split_conditions", Each(Condition));
        writer.PackedIntegers<int>(
            "split_indices", Each(node => IsSplit(node) ? _tree.Features[node] : IsDeleted(node) ? None : 0));
        writer.PackedIntegers<byte>("split_type", Each(node => Flag(IsCategorical(node))));
        writer.Packed("sum_hessian", Each(node => _tree.Covers?[node] ?? 0));
        writer.Object("tree_param", () =>
        {
            // From 3.1, XGBoost reads this number with std::stoi, which ignores what follows it.
            string suffix = refusal is null ? "" : $" ({refusal})";
            writer.Text("num_deleted", FormattableString.Invariant($"{_order.Count(IsDeleted)}{suffix}"));
            writer.Parameter("num_feature", featureCount);
            writer.Parameter("num_nodes", _order.Length);
            writer.Parameter("size_leaf_vector", _tree.LeafSize);
        });
    }

    private void WriteCategories(DocumentWriter writer)
    {
        int[] nodes = [.. _order.Where(IsCategorical)];
        int[] sizes = Array.ConvertAll(nodes, node => _tree.CategoriesAt(node).Length);
        writer.PackedIntegers<int>("categories", [.. nodes.SelectMany(node => _tree.CategoriesAt(node).ToArray())]);
        writer.PackedIntegers<int>("categories_nodes", Array.ConvertAll(nodes, node => _places[node]));
        writer.PackedIntegers<long>("categories_segments", [.. sizes.ToOffsets()[..^1]]);
        writer.PackedIntegers<long>("categories_sizes", [.. sizes]);
    }

    // A deleted node must name some parent, and gets the root.
    private int[] Parents()
    {
        int[] parents = new int[_order.Length];
        parents[0] = HasVectorLeaves ? -1 : None;
        foreach (int node in _order.Where(IsSplit))
        {
            parents[_places[_tree.LeftChildren[node]]] = parents[_places[_tree.RightChildren[node]]] = _places[node];
        }

        return parents;
    }

    private float Condition(int node) => IsSplit(node)
        ? (IsCategorical(node) ? 0 : _tree.Thresholds[node])
        : (HasVectorLeaves ? 0 : _tree.LeafValues[node]);

    private float[] Vectors(int[] nodes, Func<int, float[]> source)
    {
        int size = _tree.LeafSize;
        float[] values = new float[nodes.Length * size];
        for (int place = 0; place < nodes.Length; place++)
        {
            source(nodes[place]).AsSpan(nodes[place] * size, size).CopyTo(values.AsSpan(place * size));
        }

        return values;
    }

    private T[] Each<T>(Converter<int, T> value) => Array.ConvertAll(_order, value);

    private bool IsDeleted(int node) => _places[node] < 0;

    private bool IsSplit(int node) => !IsDeleted(node) && !_tree.IsLeaf(node);

    private bool IsCategorical(int node) => IsSplit(node) && _tree.Categorical[node] != 0;

    private static byte Flag(bool value) => value ? (byte)1 : (byte)0;
}
