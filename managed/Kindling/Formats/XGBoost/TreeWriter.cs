using System.Runtime.CompilerServices;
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
        Nodes nodes = ListNodes();

        // Releases before 3.2 take a vector leaf's values from its base weights.
        writer.Packed(
            "base_weights",
            Vectors(_order, node => HasVectorLeaves && !IsSplit(node) ? _tree.LeafValues : _tree.BaseWeights));
        WriteCategories(writer);
        writer.PackedIntegers<byte>("default_left", nodes.DefaultLeft);
        writer.Integer("id", id);
        if (HasVectorLeaves)
        {
            writer.Packed("leaf_weights", Vectors([.. _order.Where(_tree.IsLeaf)], _ => _tree.LeafValues));
        }

        writer.PackedIntegers<int>("left_children", nodes.LeftChildren);
        writer.Packed("loss_changes", nodes.Gains);
        writer.PackedIntegers<int>("parents", nodes.Parents);
        writer.PackedIntegers<int>("right_children", nodes.RightChildren);
        writer.Packed("split_conditions", nodes.Conditions);
        writer.PackedIntegers<int>("split_indices", nodes.Features);
        writer.PackedIntegers<byte>("split_type", nodes.Categorical);
        writer.Packed("sum_hessian", nodes.Covers);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Nodes ListNodes()
    {
        // A deleted node must name some parent, and gets the root.
        var nodes = new Nodes(_order.Length);
        nodes.Parents[0] = HasVectorLeaves ? -1 : None;
        int leaf = 0;
        for (int place = 0; place < _order.Length; place++)
        {
            int node = _order[place];
            nodes.Gains[place] = _tree.Gains[node];
            nodes.Covers[place] = _tree.Covers?[node] ?? 0;
            if (IsSplit(node))
            {
                (int left, int right) = (_places[_tree.LeftChildren[node]], _places[_tree.RightChildren[node]]);
                (nodes.LeftChildren[place], nodes.RightChildren[place]) = (left, right);
                nodes.Parents[left] = nodes.Parents[right] = place;
                nodes.Features[place] = _tree.Features[node];
                nodes.Conditions[place] = _tree.Thresholds[node];
                nodes.DefaultLeft[place] = _tree.DefaultLeft[node];
                nodes.Categorical[place] = Flag(IsCategorical(node));
            }
            else
            {
                (nodes.LeftChildren[place], nodes.RightChildren[place]) = (-1, HasVectorLeaves ? leaf++ : -1);
                nodes.Features[place] = IsDeleted(node) ? None : 0;
                nodes.Conditions[place] = HasVectorLeaves ? 0 : _tree.LeafValues[node];
                nodes.DefaultLeft[place] = Flag(IsDeleted(node));
            }
        }

        return nodes;
    }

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

    private bool IsDeleted(int node) => _places[node] < 0;

    private bool IsSplit(int node) => !IsDeleted(node) && !_tree.IsLeaf(node);

    private bool IsCategorical(int node) => IsSplit(node) && _tree.Categorical[node] != 0;

    private static byte Flag(bool value) => value ? (byte)1 : (byte)0;

    /// <summary>The arrays that have one element for each node of the file.</summary>
    private sealed class Nodes(int count)
    {
        public int[] Parents { get; } = new int[count];

        public int[] LeftChildren { get; } = new int[count];

        public int[] RightChildren { get; } = new int[count];

        public int[] Features { get; } = new int[count];

        public float[] Conditions { get; } = new float[count];

        public byte[] DefaultLeft { get; } = new byte[count];

        public byte[] Categorical { get; } = new byte[count];

        public float[] Gains { get; } = new float[count];

        public float[] Covers { get; } = new float[count];
    }
}
