namespace Kindling.Models;

/// <summary>
/// One tree, in the arrays of <c>KindlingTree</c>, which nobody changes once it is made. They have an element for each
/// node unless noted. Node 0 is the root, and a node that it does not reach is ignored.
/// </summary>
internal sealed record Tree
{
    /// <summary>The margin that it adds to; zero with vector leaves.</summary>
    public required int Output { get; init; }

    /// <summary>One, or the model's output count.</summary>
    public required int LeafSize { get; init; }

    /// <summary>Multiplies its leaves; one without dropout.</summary>
    public float Weight { get; init; } = 1;

    /// <summary>-1 at a leaf.</summary>
    public required int[] LeftChildren { get; init; }

    public required int[] RightChildren { get; init; }

    public required int[] Features { get; init; }

    public required float[] Thresholds { get; init; }

    public required byte[] DefaultLeft { get; init; }

    public required byte[] Categorical { get; init; }

    /// <summary>One more than there are nodes: where each node's set starts in <see cref="Categories"/>.</summary>
    public required long[] CategoryOffsets { get; init; }

    /// <summary>The codes that go right, ascending within a node.</summary>
    public required int[] Categories { get; init; }

    /// <summary><see cref="LeafSize"/> for each node, with the learning rate; zero at a split.</summary>
    public required float[] LeafValues { get; init; }

    /// <summary><see cref="LeafSize"/> for each node, without the learning rate.</summary>
    public required float[] BaseWeights { get; init; }

    public required float[] Gains { get; init; }

    /// <summary>Sums of hessians, or null where a file has none.</summary>
    public required float[]? Covers { get; init; }

    public int NodeCount => LeftChildren.Length;

    /// <summary>Adds the feature of each split, from those two arrays of a tree.</summary>
    public static void AddFeatures(ReadOnlySpan<int> leftChildren, ReadOnlySpan<int> features, HashSet<int> used)
    {
        for (int node = 0; node < leftChildren.Length; node++)
        {
            if (leftChildren[node] != -1)
            {
                used.Add(features[node]);
            }
        }
    }

    public bool IsLeaf(int node) => LeftChildren[node] == -1;

    public ReadOnlySpan<float> LeafAt(int node) => LeafValues.AsSpan(node * LeafSize, LeafSize);

    public ReadOnlySpan<int> CategoriesAt(int node) =>
        Categories.AsSpan((int)CategoryOffsets[node]..(int)CategoryOffsets[node + 1]);

    /// <summary>The nodes that the root reaches, each before its left and then its right subtree.</summary>
    public IEnumerable<(int Node, int Depth)> Walk()
    {
        Stack<(int Node, int Depth)> pending = new([(0, 0)]);
        while (pending.TryPop(out (int Node, int Depth) visit))
        {
            yield return visit;
            if (!IsLeaf(visit.Node))
            {
                pending.Push((RightChildren[visit.Node], visit.Depth + 1));
                pending.Push((LeftChildren[visit.Node], visit.Depth + 1));
            }
        }
    }
}
