using System.Collections.Immutable;
using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>Rewrites LightGBM's trees so that every row reaches a leaf of the same value.</summary>
/// <remarks>
/// A numerical split cuts the floats into runs that go left or right. Mostly there are two. With
/// <c>zero_as_missing</c>, zero may go against its neighbours and make up to four, which become a chain of splits with
/// a copy of the subtree for each run. The copies share its covers equally, so SHAP values stay as they were.
/// </remarks>
/// <param name="thresholds">Those of each feature.</param>
/// <param name="categoryCounts">The named categories of each feature. Where it has any, its splits are sets.</param>
/// <param name="scale">Multiplies the leaves.</param>
/// <param name="budget">The most nodes and category codes to make, over all trees.</param>
internal sealed class TreeTranslator(FloatThresholds[] thresholds, int[] categoryCounts, double scale, long budget)
{
    private static readonly Interval Everything = new(float.NegativeInfinity, float.PositiveInfinity);

    private readonly List<Node> _nodes = [];
    private readonly Stack<Copy> _pending = [];
    private long _spent;

    public Tree Translate(LightGbmTree tree, int output)
    {
        _nodes.Clear();
        _pending.Push(new Copy(Reserve(1), tree.Root, 1, ImmutableDictionary<int, Interval>.Empty));
        while (_pending.TryPop(out Copy copy))
        {
            var node = new Node
            {
                Value = (float)(tree.Value(copy.Source) * scale),
                Cover = (float)(tree.Count(copy.Source) * copy.Share),
            };
            if (copy.Source < 0)
            {
                _nodes[copy.Place] = node;
                continue;
            }

            node = node with
            {
                Feature = tree.Features[copy.Source],
                Gain = (float)(tree.Gains[copy.Source] * copy.Share),
            };
            if (tree.IsCategorical(copy.Source))
            {
                AddCategorical(tree, copy, node);
            }
            else if (categoryCounts[node.Feature] > 0)
            {
                AddOrdered(tree, copy, node);
            }
            else
            {
                AddNumerical(tree, copy, node);
            }
        }

        return Assemble(output);
    }

    private static List<Run> FindRuns(LightGbmTree tree, int split, float threshold, Interval values)
    {
        // The side can change only at the ends of the zeros, and at the first float above the threshold.
        float[] cuts =
        [
            -LightGbmTree.ZeroThreshold,
            MathF.BitIncrement(LightGbmTree.ZeroThreshold),
            MathF.BitIncrement(threshold),
        ];
        Array.Sort(cuts);
        List<Run> runs = [new(values.Start, tree.GoesLeft(split, threshold, values.Start))];
        foreach (float cut in cuts)
        {
            if (values.IsCutBy(cut) && tree.GoesLeft(split, threshold, cut) != runs[^1].GoesLeft)
            {
                runs.Add(new Run(cut, !runs[^1].GoesLeft));
            }
        }

        // A side that no number takes gets an empty run: missing values may go there, and SHAP weighs it.
        return runs is [Run only] ? [only with { GoesLeft = !only.GoesLeft }, only] : runs;
    }

    private float Threshold(LightGbmTree tree, int split) =>
        thresholds[tree.Features[split]].LargestBelow(tree.Thresholds[split]);

    private void AddCategorical(LightGbmTree tree, Copy copy, Node node)
    {
        int[] codes = tree.LeftCodes(copy.Source);
        Spend(Math.Max(codes.Length, tree.SetLength(copy.Source)));
        AddSet(tree, copy, node with { Codes = codes, DefaultLeft = true }, codesWentLeft: true);
    }

    // A threshold on codes becomes the set of those on one side: the smaller side, unless it has none.
    private void AddOrdered(LightGbmTree tree, Copy copy, Node node)
    {
        float threshold = Threshold(tree, copy.Source);
        bool GoesLeft(float code) => tree.GoesLeft(copy.Source, threshold, code);

        int count = categoryCounts[node.Feature];
        IGrouping<bool, int> side =
            Enumerable.Range(0, count).GroupBy(code => GoesLeft(code)).MinBy(codes => codes.Count())!;
        Spend(Math.Max(side.Count(), count / 32));
        AddSet(tree, copy, node with { Codes = [.. side], DefaultLeft = GoesLeft(float.NaN) != side.Key }, side.Key);
    }

    // XGBoost's sets go right, so the children change places if LightGBM sent the codes left.
    private void AddSet(LightGbmTree tree, Copy copy, Node node, bool codesWentLeft)
    {
        int left = Reserve(2);
        _nodes[copy.Place] = node with { Left = left };
        _pending.Push(copy with { Place = left, Source = tree.Child(copy.Source, left: !codesWentLeft) });
        _pending.Push(copy with { Place = left + 1, Source = tree.Child(copy.Source, left: codesWentLeft) });
    }

    private void AddNumerical(LightGbmTree tree, Copy copy, Node node)
    {
        // Knowing which values can arrive spares later splits on this feature from making copies again.
        bool tracked = tree.TakesZeroAsMissing(copy.Source);
        Interval values = tracked ? copy.Known.GetValueOrDefault(node.Feature, Everything) : Everything;
        float threshold = Threshold(tree, copy.Source);
        List<Run> runs = FindRuns(tree, copy.Source, threshold, values);
        bool missingGoesLeft = tree.GoesLeft(copy.Source, threshold, float.NaN);
        int missingRun = runs.FindIndex(run => run.GoesLeft == missingGoesLeft);

        Copy[] children = [.. runs.Select((run, index) => new Copy(
            Place: 0,
            tree.Child(copy.Source, run.GoesLeft),
            copy.Share / runs.Count(other => other.GoesLeft == run.GoesLeft),
            tracked ? copy.Known.SetItem(node.Feature, ValuesOf(index)) : copy.Known))];
        int place = copy.Place;
        for (int index = 0; index < runs.Count - 1; index++)
        {
            int left = Reserve(2);
            _nodes[place] = node with
            {
                Left = left,
                Threshold = runs[index + 1].Start,
                DefaultLeft = index == missingRun,
            };
            _pending.Push(children[index] with { Place = left });
            double remaining = children.Skip(index + 1).Sum(child => tree.Count(child.Source) * child.Share);
            (place, node) = (left + 1, node with { Gain = 0, Cover = (float)remaining });
        }

        _pending.Push(children[^1] with { Place = place });

        Interval ValuesOf(int run) => new(runs[run].Start, run + 1 < runs.Count ? runs[run + 1].Start : values.End);
    }

    private int Reserve(int count)
    {
        Spend(count);
        _nodes.AddRange(Enumerable.Repeat(default(Node), count));
        return _nodes.Count - count;
    }

    private void Spend(int count)
    {
        if ((_spent += count) > budget)
        {
            throw new ModelFormatException(
                $"The LightGBM model would take more than the limit of {budget} nodes and category codes. With "
                + "zero_as_missing, deep trees grow this much when they are rewritten as XGBoost's.");
        }
    }

    private Tree Assemble(int output) => new()
    {
        Output = output,
        LeafSize = 1,
        LeftChildren = Each(node => node.IsLeaf ? -1 : node.Left),
        RightChildren = Each(node => node.IsLeaf ? -1 : node.Left + 1),
        Features = Each(node => node.Feature),
        Thresholds = Each(node => node.Threshold),
        DefaultLeft = Each(node => Convert.ToByte(node.DefaultLeft)),
        Categorical = Each(node => Convert.ToByte(node.Codes is not null)),
        CategoryOffsets = [.. Each(node => node.Codes?.Length ?? 0).ToOffsets()],
        Categories = [.. _nodes.SelectMany(node => node.Codes ?? [])],
        LeafValues = Each(node => node.IsLeaf ? node.Value : 0),
        BaseWeights = Each(node => node.Value),
        Gains = Each(node => node.Gain),
        Covers = _nodes[0] is { IsLeaf: false, Cover: 0 } ? null : Each(node => node.Cover),
    };

    private T[] Each<T>(Func<Node, T> value) => [.. _nodes.Select(value)];

    /// <summary>The floats from the start up to the end, which is among them only if it is infinite.</summary>
    private readonly record struct Interval(float Start, float End)
    {
        public bool IsCutBy(float cut) => cut > Start && (cut < End || float.IsPositiveInfinity(End));
    }

    /// <summary>The floats from the start up to the next run's.</summary>
    private readonly record struct Run(float Start, bool GoesLeft);

    /// <summary>A subtree that is still to be written.</summary>
    /// <param name="Place">Its root in the new tree.</param>
    /// <param name="Source">Its root in LightGBM's.</param>
    /// <param name="Share">The part of the source's covers and gains that this copy has.</param>
    /// <param name="Known">The values of each feature that can reach it.</param>
    private readonly record struct Copy(int Place, int Source, double Share, ImmutableDictionary<int, Interval> Known);

    /// <summary>A new node. Its right child follows its left one, which is zero in a leaf.</summary>
    private readonly record struct Node(
        int Left, int Feature, float Threshold, bool DefaultLeft, int[]? Codes, float Value, float Gain, float Cover)
    {
        public bool IsLeaf => Left == 0;
    }
}
