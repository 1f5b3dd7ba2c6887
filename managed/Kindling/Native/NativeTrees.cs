using System.Collections;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Trees that the library owns, until their handle is disposed. Each is copied when it is read, so that a large model
/// is held only once.
/// </summary>
internal sealed unsafe class NativeTrees(int count, Func<int, Tree> read) : IReadOnlyList<Tree>
{
    public int Count => count;

    public Tree this[int index] => read(index);

    public static NativeTrees Of(ModelHandle model, int count) => new(count, index =>
    {
        using ModelHandle.Lease alive = model.Borrow();
        KindlingTree tree;
        Native.ModelTree(model, index, &tree).ThrowIfFailed();
        return Copy(tree);
    });

    public IEnumerator<Tree> GetEnumerator() => Enumerable.Range(0, count).Select(read).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public static Tree Copy(in KindlingTree tree) => new()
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
