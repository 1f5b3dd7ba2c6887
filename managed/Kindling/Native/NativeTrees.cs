using System.Collections;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Trees that the library owns, until their handle is disposed. Each is copied when it is read, so that a large model
/// is held only once.
/// </summary>
/// <param name="count">The trees.</param>
/// <param name="view">Gives the library's own arrays of one.</param>
/// <param name="owner">A handle that another thread may dispose, and so must be held while they are read.</param>
internal sealed unsafe class NativeTrees(int count, Func<int, KindlingTree> view, ModelHandle? owner = null)
    : IReadOnlyList<Tree>
{
    public int Count => count;

    public Tree this[int index]
    {
        get
        {
            using ModelHandle.Lease? alive = owner?.Borrow();
            return Copy(view(index));
        }
    }

    public static NativeTrees Of(ModelHandle model, int count)
    {
        return new(count, View, model);

        KindlingTree View(int index)
        {
            KindlingTree tree;
            Native.ModelTree(model, index, &tree).ThrowIfFailed();
            return tree;
        }
    }

    /// <summary>Adds the feature of each split of a tree, without copying it.</summary>
    public void AddFeatures(int index, HashSet<int> used)
    {
        using ModelHandle.Lease? alive = owner?.Borrow();
        KindlingTree tree = view(index);
        Tree.AddFeatures(new(tree.LeftChildren, tree.NodeCount), new(tree.Features, tree.NodeCount), used);
    }

    public IEnumerator<Tree> GetEnumerator() => Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static Tree Copy(in KindlingTree tree) => new()
    {
        Output = tree.Output,
        LeafSize = tree.LeafSize,
        Weight = tree.Weight,
        LeftChildren = Copy(tree.LeftChildren, tree.NodeCount),
        RightChildren = Copy(tree.RightChildren, tree.NodeCount),
        Features = Copy(tree.Features, tree.NodeCount),
        Thresholds = Copy(tree.Thresholds, tree.NodeCount),
        DefaultLeft = Copy(tree.DefaultLeft, tree.NodeCount),
        Categorical = Copy(tree.Categorical, tree.NodeCount),
        CategoryOffsets = Copy(tree.CategoryOffsets, tree.NodeCount + 1L),
        Categories = Copy(tree.Categories, tree.CategoryCount),
        LeafValues = Copy(tree.LeafValues, (long)tree.NodeCount * tree.LeafSize),
        BaseWeights = Copy(tree.BaseWeights, (long)tree.NodeCount * tree.LeafSize),
        Gains = Copy(tree.Gains, tree.NodeCount),
        Covers = tree.Covers == null ? null : Copy(tree.Covers, tree.NodeCount),
    };

    private static T[] Copy<T>(T* values, long count)
        where T : unmanaged => new ReadOnlySpan<T>(values, checked((int)count)).ToArray();
}
