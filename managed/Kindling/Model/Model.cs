using System.Collections.Immutable;

namespace Kindling.Models;

/// <summary>All that a model file holds. Nobody changes its arrays once it is made.</summary>
internal sealed record Model
{
    private readonly ImmutableSortedDictionary<string, string> _attributes = NoAttributes;
    private readonly int? _bestIteration;

    public static ImmutableSortedDictionary<string, string> NoAttributes { get; } =
        ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal);

    public ModelSchema Schema { get; init; } = new(new FeatureSchema { Count = 0 });

    /// <summary>The part of the schema that the trees index.</summary>
    public FeatureSchema Features
    {
        get => Schema.FeatureSet;
        init => Schema = Schema with { FeatureSet = value };
    }

    public required ObjectiveSettings Objective { get; init; }

    /// <summary>One for each output, before the link; margins for softmax and softprob.</summary>
    public required float[] BaseScores { get; init; }

    /// <summary>A booster's own are <see cref="NativeTrees"/>, which last only as long as it does.</summary>
    public IReadOnlyList<Tree> Trees { get; init; } = [];

    /// <summary>Round r holds the trees from element r up to element r + 1. The first element is zero.</summary>
    public int[] RoundOffsets { get; init; } = [0];

    /// <summary>The trees that a round grows for each output.</summary>
    public int ParallelTrees { get; init; } = 1;

    /// <summary>A weight for each feature and output, then a bias for each output; null in a model of trees.</summary>
    public float[]? LinearWeights { get; init; }

    /// <summary>The rounds that fitted <see cref="LinearWeights"/>, which cannot be told apart afterwards.</summary>
    public int LinearRounds { get; init; }

    /// <summary>XGBoost's free-form <c>attributes</c>, such as <c>best_iteration</c>, but for the schema's.</summary>
    public ImmutableSortedDictionary<string, string> Attributes
    {
        get => _attributes;
        init
        {
            // It is parsed once, because every prediction needs it.
            _attributes = value;
            _bestIteration = this.BestIteration();
        }
    }

    /// <summary>The features that any tree splits on.</summary>
    public HashSet<int> UsedFeatures()
    {
        HashSet<int> used = [];
        for (int index = 0; index < Trees.Count; index++)
        {
            // A copy of each native tree would double the memory of a model until the next collection.
            if (Trees is NativeTrees native)
            {
                native.AddFeatures(index, used);
            }
            else
            {
                Tree.AddFeatures(Trees[index].LeftChildren, Trees[index].Features, used);
            }
        }

        return used;
    }

    public Tree[] TreesOf(int round) =>
        [.. Enumerable.Range(RoundOffsets[round], RoundOffsets[round + 1] - RoundOffsets[round])
            .Select(index => Trees[index])];

    /// <summary>The same model with other trees, given round by round.</summary>
    public Model WithRounds(IEnumerable<Tree[]> rounds)
    {
        Tree[][] all = [.. rounds];
        int[] offsets = all.Select(round => round.Length).ToOffsets();
        return this with { Trees = [.. all.SelectMany(round => round)], RoundOffsets = offsets };
    }

    public int OutputCount => Objective.OutputCount;

    public bool HasSeveralIntercepts => BaseScores.AsSpan().ContainsAnyExcept(BaseScores[0]);

    /// <summary>The rounds of trees, which is zero in a linear model.</summary>
    public int RoundCount => RoundOffsets.Length - 1;

    /// <summary>
    /// The rounds that predict unless others are asked for: those up to the best iteration, if it is one of them.
    /// </summary>
    public int DefaultRounds => _bestIteration is >= 0 and int best && best < RoundCount ? best + 1 : RoundCount;

    /// <summary>The trees of the <see cref="DefaultRounds"/>.</summary>
    public IEnumerable<Tree> DefaultTrees => Trees.Take(RoundOffsets[DefaultRounds]);
}
