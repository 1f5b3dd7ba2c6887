using System.Numerics;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling.Formats.LightGbm;

/// <summary>
/// One tree as LightGBM has it, checked. Splits are numbered from zero, which is the root, and leaf i is node ~i.
/// </summary>
internal sealed class LightGbmTree
{
    /// <summary>LightGBM takes any value of at most this size to be zero.</summary>
    public const float ZeroThreshold = 1e-35f;

    // The bits of a decision type.
    private const int CategoricalBit = 1;
    private const int DefaultLeftBit = 2;
    private const int MissingBits = 12;
    private const int ZeroIsMissing = 4;
    private const int NaNIsMissing = 8;

    private const int MostSetWords = ModelLimits.CategoryCodes / 32;

    private readonly double[] _leafValues;
    private readonly double[] _splitValues = [];
    private readonly double[] _leafCounts;
    private readonly double[] _splitCounts = [];
    private readonly byte[] _decisions = [];
    private readonly int[] _left = [];
    private readonly int[] _right = [];
    private readonly int[] _setOffsets = [0];
    private readonly uint[] _setWords = [];

    public LightGbmTree(Section section, int featureCount)
    {
        int leaves = section.Integer("num_leaves", 1, int.MaxValue), splits = leaves - 1;
        _leafValues = ReadLeaves(section, leaves);
        HasLeafWeights = section.Has("leaf_weight") && section.Text("leaf_weight").AsSpan().ContainsAnyExcept("0 ");

        // LightGBM 4.5 and earlier leave the count of a lone leaf empty.
        bool uncounted = splits == 0 && section.Has("leaf_count") && section.Text("leaf_count") is "";
        _leafCounts = uncounted ? [0] : section.NumbersOrZeros<double>("leaf_count", leaves);
        if (splits == 0)
        {
            return;
        }

        _left = section.Numbers<int>("left_child", splits);
        _right = section.Numbers<int>("right_child", splits);
        Features = section.Numbers<int>("split_feature", splits);
        Thresholds = section.Numbers<double>("threshold", splits);
        Gains = section.NumbersOrZeros<double>("split_gain", splits);
        _decisions = section.NumbersOrZeros<byte>("decision_type", splits);
        _splitValues = section.NumbersOrZeros<double>("internal_value", splits);
        _splitCounts = section.NumbersOrZeros<double>("internal_count", splits);
        if (section.Integer("num_cat", 0, splits) is > 0 and int sets)
        {
            _setOffsets = section.Numbers<int>("cat_boundaries", sets + 1);
            _setWords = section.Numbers<uint>("cat_threshold");
            CheckSets(section);
        }

        CheckChildren(section);
        for (int split = 0; split < splits; split++)
        {
            CheckSplit(section, split, featureCount);
        }
    }

    public int Root => Features.Length > 0 ? 0 : ~0;

    public int[] Features { get; } = [];

    /// <summary>For a categorical split, the number of its set.</summary>
    public double[] Thresholds { get; } = [];

    public double[] Gains { get; } = [];

    /// <summary>Whether it has the sums of hessians that LightGBM has kept since 2.3.</summary>
    public bool HasLeafWeights { get; }

    public IReadOnlyList<double> LeafValues => _leafValues;

    public int Child(int split, bool left) => left ? _left[split] : _right[split];

    public double Value(int node) => node < 0 ? _leafValues[~node] : _splitValues[node];

    /// <summary>The training rows that reached a node, by which LightGBM weighs SHAP values.</summary>
    public double Count(int node) => node < 0 ? _leafCounts[~node] : _splitCounts[node];

    public bool IsCategorical(int split) => (_decisions[split] & CategoricalBit) != 0;

    public bool TakesZeroAsMissing(int split) => (_decisions[split] & MissingBits) == ZeroIsMissing;

    /// <summary>LightGBM's rule for a numerical split, with its threshold as a float.</summary>
    public bool GoesLeft(int split, float threshold, float value)
    {
        bool zero = float.IsNaN(value) || Math.Abs(value) <= ZeroThreshold;
        bool missing = (_decisions[split] & MissingBits) == NaNIsMissing
            ? float.IsNaN(value)
            : zero && TakesZeroAsMissing(split);
        return missing ? (_decisions[split] & DefaultLeftBit) != 0 : (zero ? 0 : value) <= threshold;
    }

    /// <summary>The codes that go left at a categorical split, ascending. All else goes right, NaN too.</summary>
    public int[] LeftCodes(int split)
    {
        ReadOnlySpan<uint> words = Set((int)Thresholds[split]);
        List<int> codes = [];
        for (int word = 0; word < words.Length; word++)
        {
            for (uint bits = words[word]; bits != 0; bits &= bits - 1)
            {
                codes.Add((32 * word) + BitOperations.TrailingZeroCount(bits));
            }
        }

        return [.. codes];
    }

    /// <summary>The words of a categorical split's bit set.</summary>
    public int SetLength(int split) => Set((int)Thresholds[split]).Length;

    private static double[] ReadLeaves(Section section, int leaves)
    {
        bool linear = section.Has("is_linear") && section.Integer("is_linear", 0, 1) == 1;
        if (linear && section.Has("num_features") && section.Numbers<int>("num_features").Any(count => count != 0))
        {
            throw section.Error(
                "is_linear", "is set. Leaves that are linear models (linear_tree) have no form in an XGBoost model");
        }

        // A linear leaf without features is its constant.
        string name = linear ? "leaf_const" : "leaf_value";
        double[] values = section.Numbers<double>(name, leaves);
        return values.All(value => float.IsFinite((float)value))
            ? values
            : throw section.Error(name, "holds a number that is not finite as a 32-bit float");
    }

    private ReadOnlySpan<uint> Set(int set) => _setWords.AsSpan(_setOffsets[set].._setOffsets[set + 1]);

    private void CheckSets(Section section)
    {
        if (!_setOffsets.AreOffsetsInto(_setWords.Length))
        {
            throw section.Error("cat_boundaries", $"does not rise from 0 to {_setWords.Length}");
        }

        for (int set = 0; set < _setOffsets.Length - 1; set++)
        {
            if (Set(set).LastIndexOfAnyExcept(0u) is (< 0 or >= MostSetWords) and int last)
            {
                throw section.Error("cat_threshold", last < 0
                    ? "holds an empty set"
                    : "holds a category of 16,777,216 or more, which a 32-bit float cannot tell from its neighbours");
            }
        }
    }

    // If the root has no parent and no node has two, then what the root reaches is a tree.
    private void CheckChildren(Section section)
    {
        HashSet<int> taken = [0];
        foreach ((string name, int[] children) in new[] { ("left_child", _left), ("right_child", _right) })
        {
            foreach (int child in children)
            {
                string? fault = child >= children.Length || ~child > children.Length ? "is not a node of the tree"
                    : !taken.Add(child) ? "makes a cycle or gives that node two parents"
                    : null;
                if (fault is not null)
                {
                    throw section.Error(name, Invariant($"holds {child}, which {fault}"));
                }
            }
        }
    }

    private void CheckSplit(Section section, int split, int featureCount)
    {
        if (Features[split] < 0 || Features[split] >= featureCount)
        {
            throw section.Error(
                "split_feature", Invariant($"holds {Features[split]}, but the model has {featureCount} features"));
        }

        if (_decisions[split] >= MissingBits)
        {
            throw section.Error("decision_type", $"holds {_decisions[split]}, which is no known kind of split");
        }

        double threshold = Thresholds[split];
        int sets = _setOffsets.Length - 1;
        if (double.IsNaN(threshold) || (IsCategorical(split) && (threshold < 0 || threshold >= sets)))
        {
            throw section.Error("threshold", Invariant($"holds {threshold}, which split {split} cannot use"));
        }
    }
}
