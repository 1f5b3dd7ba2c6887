using Kindling.Models;
using Kind = Kindling.ML.Onnx.AttributeProto.Types.Kind;

namespace Kindling.ML.Onnx;

/// <summary>The attributes of a <c>TreeEnsembleRegressor</c> that sums a model's trees.</summary>
/// <remarks>
/// Every branch is <c>value &lt; threshold</c>. The operator's first version has no sets, so a categorical split
/// becomes a search among the ranges of codes that are in and out of its set. That also drops fractions as Kindling
/// does, and takes logarithmic time where a chain of equalities takes linear time.
/// </remarks>
internal sealed class TreeEnsemble
{
    // ONNX Runtime loads a tree by recursion.
    private const int MostDepth = 1000;

    // A node takes at most 48 bytes and a leaf's value 24, and a protocol buffer ends at 2 GiB.
    private const int MostNodesAndValues = 40_000_000;

    // So few ranges are tested one after another, which takes fewer nodes than halving them.
    private const int MostRangesInAChain = 4;

    private readonly List<Node> _nodes = [];
    private readonly List<Vote> _votes = [];
    private int _tree = -1;
    private int _root;

    public static AttributeProto[] Describe(Model model)
    {
        var ensemble = new TreeEnsemble();
        foreach (Tree tree in model.DefaultTrees)
        {
            ensemble.Add(tree);
        }

        // The operator needs at least one tree.
        if (!model.DefaultTrees.Any())
        {
            ensemble.StartTree();
            ensemble.AddEmptyLeaf();
        }

        return ensemble.Attributes(model.OutputCount);
    }

    /// <summary>Where membership changes: range i ends at bound i, and the odd ranges are in the set.</summary>
    private static List<float> FindBounds(ReadOnlySpan<int> codes)
    {
        List<float> bounds = [];
        foreach (int code in codes)
        {
            if (code >= ModelLimits.CategoryCodes)
            {
                break;
            }

            if (bounds is [.., float end] && end == code)
            {
                bounds[^1] = code + 1;
            }
            else
            {
                bounds.AddRange([code, code + 1]);
            }
        }

        return bounds is [] ? [0, 0] : bounds;
    }

    private static AttributeProto Integers<T>(string name, List<T> items, Func<T, long> value) =>
        GraphBuilder.Attribute(name, items.Select(value));

    private static AttributeProto Floats(string name, IEnumerable<float> values) =>
        new() { Name = name, Type = Kind.Floats, Floats = { values } };

    private void StartTree() => (_tree, _root) = (_tree + 1, _nodes.Count);

    private void Add(Tree tree)
    {
        StartTree();
        int[] ids = new int[tree.NodeCount];
        ids[0] = Reserve();
        foreach ((int node, int depth) in tree.Walk())
        {
            if (depth > MostDepth)
            {
                throw new NotSupportedException(
                    $"Tree {_tree} cannot be exported to ONNX: its depth is over the limit of {MostDepth}.");
            }

            if (tree.IsLeaf(node))
            {
                for (int index = 0; index < tree.LeafSize; index++)
                {
                    _votes.Add(new Vote(_tree, ids[node], tree.Output + index, tree.Weight * tree.LeafAt(node)[index]));
                }

                CheckSize();
                continue;
            }

            int left = ids[tree.LeftChildren[node]] = Reserve(), right = ids[tree.RightChildren[node]] = Reserve();
            Branch split = new(tree.Features[node], tree.Thresholds[node], tree.DefaultLeft[node] != 0, left, right);
            if (tree.Categorical[node] == 0)
            {
                Set(ids[node], split);
            }
            else
            {
                List<float> bounds = FindBounds(tree.CategoriesAt(node));
                AddSearch(ids[node], split, bounds, 0, bounds.Count);
            }
        }
    }

    // Makes a node tell apart the ranges from the first to the last, and send each to its child of the split.
    // ONNX Runtime lets nodes share a child only as their true branch, or as the false one that it comes to first,
    // which is the last range's. Any other range that is left over gets a test of its own, which cannot fail.
    private void AddSearch(int id, Branch split, List<float> bounds, int first, int last)
    {
        int middle = last - first < MostRangesInAChain ? first : (first + last) / 2;
        int below = middle == first ? Child(first) : Search(first, middle);
        int above = middle == last ? AddEmptyLeaf()
            : middle + 1 == bounds.Count ? Child(last)
            : Search(middle + 1, last);
        int missingRange = split.MissingIsBelow ? 0 : 1;
        bool missingIsBelow = missingRange >= first && missingRange <= middle;
        Set(id, new Branch(split.Feature, bounds[middle], missingIsBelow, below, above));

        int Child(int range) => range % 2 == 0 ? split.Below : split.Above;

        int Search(int from, int to)
        {
            int start = Reserve();
            AddSearch(start, split, bounds, from, to);
            return start;
        }
    }

    private int AddEmptyLeaf()
    {
        int id = Reserve();
        _votes.Add(new Vote(_tree, id, 0, 0));
        return id;
    }

    /// <summary>Adds a node, which is a leaf until it is set, and returns its number within the tree.</summary>
    private int Reserve()
    {
        CheckSize();
        _nodes.Add(new Node(_tree, _nodes.Count - _root, null));
        return _nodes[^1].Id;
    }

    private void Set(int id, Branch branch) => _nodes[_root + id] = new Node(_tree, id, branch);

    private void CheckSize()
    {
        if (_nodes.Count + _votes.Count > MostNodesAndValues)
        {
            throw new NotSupportedException(
                $"The model is too large for an ONNX file: it needs over {MostNodesAndValues} nodes and leaf values.");
        }
    }

    private AttributeProto[] Attributes(int outputs) =>
    [
        GraphBuilder.Attribute("n_targets", outputs),
        Integers("nodes_treeids", _nodes, node => node.Tree),
        Integers("nodes_nodeids", _nodes, node => node.Id),
        new()
        {
            Name = "nodes_modes",
            Type = Kind.Strings,
            Strings = { _nodes.Select(node => node.Branch is null ? "LEAF" : "BRANCH_LT") },
        },
        Integers("nodes_featureids", _nodes, node => node.Branch?.Feature ?? 0),
        Floats("nodes_values", _nodes.Select(node => node.Branch?.Threshold ?? 0)),
        Integers("nodes_missing_value_tracks_true", _nodes, node => node.Branch is { MissingIsBelow: true } ? 1 : 0),
        Integers("nodes_truenodeids", _nodes, node => node.Branch?.Below ?? 0),
        Integers("nodes_falsenodeids", _nodes, node => node.Branch?.Above ?? 0),
        Integers("target_treeids", _votes, vote => vote.Tree),
        Integers("target_nodeids", _votes, vote => vote.Node),
        Integers("target_ids", _votes, vote => vote.Output),
        Floats("target_weights", _votes.Select(vote => vote.Value)),
    ];

    private readonly record struct Branch(int Feature, float Threshold, bool MissingIsBelow, int Below, int Above);

    private readonly record struct Node(int Tree, int Id, Branch? Branch);

    /// <summary>What a leaf adds to one output.</summary>
    private readonly record struct Vote(int Tree, int Node, int Output, float Value);
}
