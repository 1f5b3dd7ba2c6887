using System.Collections.Immutable;
using Kindling.Interop;
using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>The parameters of boosting, with XGBoost's meanings and defaults.</summary>
public sealed record BoosterOptions
{
    /// <summary>The loss to minimise. (<c>objective</c>)</summary>
    public Objective Objective { get; init; }

    /// <summary>The metrics of each validation set, in place of the objective's own. (<c>eval_metric</c>)</summary>
    public IReadOnlyList<string> Metrics { get; init; } = [];

    /// <summary>
    /// Leaves out the objective's own metric where no other is named. (<c>disable_default_eval_metric</c>)
    /// </summary>
    public bool DisableDefaultMetric { get; init; }

    /// <summary>The prediction before any tree: one for all outputs, or one for each. (<c>base_score</c>)</summary>
    public IReadOnlyList<double> BaseScores { get; init; } = [];

    /// <summary>Decides every random choice. (<c>seed</c>)</summary>
    public long Seed { get; init; }

    /// <summary>
    /// The threads to use, which never changes the model. Zero or -1 uses every processor. (<c>nthread</c>)
    /// </summary>
    public int Threads { get; init; }

    /// <summary>Where training runs. (<c>device</c>)</summary>
    public Device Device { get; init; }

    /// <summary>Multiplies each new tree. (<c>eta</c>)</summary>
    public double LearningRate { get; init; } = 0.3;

    /// <summary>The least gain that a split needs. (<c>gamma</c>)</summary>
    public double Gamma { get; init; }

    /// <summary>The greatest depth of a tree, under either policy. Zero lifts the limit. (<c>max_depth</c>)</summary>
    public int MaxDepth { get; init; } = 6;

    /// <summary>The most leaves in a tree. Zero lifts the limit. (<c>max_leaves</c>)</summary>
    public int MaxLeaves { get; init; }

    /// <summary>The most bins for a numeric feature. (<c>max_bin</c>)</summary>
    public int MaxBin { get; init; } = 256;

    /// <summary>
    /// Whether the shallowest leaf or the one with the highest gain splits next. (<c>grow_policy</c>)
    /// </summary>
    public GrowPolicy GrowPolicy { get; init; }

    /// <summary>The least sum of hessians in a leaf. (<c>min_child_weight</c>)</summary>
    public double MinChildWeight { get; init; } = 1;

    /// <summary>The L2 penalty on leaf weights. (<c>lambda</c>)</summary>
    public double Lambda { get; init; } = 1;

    /// <summary>The L1 penalty on leaf weights. (<c>alpha</c>)</summary>
    public double Alpha { get; init; }

    /// <summary>
    /// The greatest size of a leaf weight, before the learning rate. Zero lifts the limit. (<c>max_delta_step</c>)
    /// </summary>
    public double? MaxDeltaStep { get; init; }

    /// <summary>The share of rows that each tree sees. (<c>subsample</c>)</summary>
    public double Subsample { get; init; } = 1;

    /// <summary>Whether rows with large gradients are likelier to be sampled. (<c>sampling_method</c>)</summary>
    public SamplingMethod SamplingMethod { get; init; }

    /// <summary>The share of features that each tree may use. (<c>colsample_bytree</c>)</summary>
    public double ColumnSampleByTree { get; init; } = 1;

    /// <summary>The share of a tree's features that each level may use. (<c>colsample_bylevel</c>)</summary>
    public double ColumnSampleByLevel { get; init; } = 1;

    /// <summary>The share of a level's features that each split may use. (<c>colsample_bynode</c>)</summary>
    public double ColumnSampleByNode { get; init; } = 1;

    /// <summary>
    /// A feature with fewer categories than this splits one from the rest. (<c>max_cat_to_onehot</c>)
    /// </summary>
    public int MaxCategoriesForOneHot { get; init; } = 4;

    /// <summary>A split sets apart fewer categories than this. (<c>max_cat_threshold</c>)</summary>
    public int MaxCategoryThreshold { get; init; } = 64;

    /// <summary>
    /// For each feature, 1 if the prediction may only rise with it, -1 if it may only fall, or 0.
    /// (<c>monotone_constraints</c>)
    /// </summary>
    public IReadOnlyList<int> MonotoneConstraints { get; init; } = [];

    /// <summary>As <see cref="MonotoneConstraints"/>, for features given by name.</summary>
    public IReadOnlyDictionary<string, int> MonotoneConstraintsByName { get; init; } =
        ImmutableDictionary<string, int>.Empty;

    /// <summary>
    /// Groups of features. The splits on a path from the root use features of one group.
    /// (<c>interaction_constraints</c>)
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>> InteractionConstraints { get; init; } = [];

    /// <summary>As <see cref="InteractionConstraints"/>, for features given by name.</summary>
    public IReadOnlyList<IReadOnlyList<string>> InteractionConstraintsByName { get; init; } = [];

    /// <summary>The trees that a round grows for each output: a random forest. (<c>num_parallel_tree</c>)</summary>
    public int ParallelTrees { get; init; } = 1;

    /// <summary>Whether each output has its own trees, or leaves hold vectors. (<c>multi_strategy</c>)</summary>
    public MultiStrategy MultiStrategy { get; init; }

    /// <summary>The share of earlier trees that each round drops. (<c>rate_drop</c>)</summary>
    public double DropRate { get; init; }

    /// <summary>The chance that a round drops nothing. (<c>skip_drop</c>)</summary>
    public double SkipDrop { get; init; }

    /// <summary>Drops at least one tree in each round that is not skipped. (<c>one_drop</c>)</summary>
    public bool DropAtLeastOne { get; init; }

    /// <summary>Whether heavier trees are likelier to be dropped. (<c>sample_type</c>)</summary>
    public DropoutSampling DropoutSampling { get; init; }

    /// <summary>
    /// Whether a new tree weighs as much as each dropped tree, or as all of them. (<c>normalize_type</c>)
    /// </summary>
    public DropoutNormalization DropoutNormalization { get; init; }

    /// <summary>The classes of softmax and softprob. Zero takes them from the labels. (<c>num_class</c>)</summary>
    public int ClassCount { get; init; }

    /// <summary>Multiplies the weight of rows whose label is 1. (<c>scale_pos_weight</c>)</summary>
    public double ScalePositiveWeight { get; init; } = 1;

    /// <summary>
    /// The residual at which the pseudo-Huber loss turns from quadratic to linear. (<c>huber_slope</c>)
    /// </summary>
    public double HuberSlope { get; init; } = 1;

    /// <summary>
    /// Near 1 the Tweedie loss is like Poisson, and near 2 like gamma. (<c>tweedie_variance_power</c>)
    /// </summary>
    public double TweedieVariancePower { get; init; } = 1.5;

    /// <summary>The quantiles to predict, in ascending order. (<c>quantile_alpha</c>)</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];

    /// <summary>The expectiles to predict, in ascending order. (<c>expectile_alpha</c>)</summary>
    public IReadOnlyList<double> Expectiles { get; init; } = [];

    /// <summary>
    /// The distribution of the noise in the logarithm of a survival time. (<c>aft_loss_distribution</c>)
    /// </summary>
    public AftDistribution AftDistribution { get; init; }

    /// <summary>
    /// The scale of the noise in the logarithm of a survival time. (<c>aft_loss_distribution_scale</c>)
    /// </summary>
    public double AftScale { get; init; } = 1;

    /// <summary>
    /// Whether ranking pairs the highest rows with all others, or samples pairs. (<c>lambdarank_pair_method</c>)
    /// </summary>
    public PairMethod PairMethod { get; init; }

    /// <summary>
    /// The highest rows that are paired, or the pairs sampled for each row. (<c>lambdarank_num_pair_per_sample</c>)
    /// </summary>
    public int? PairsPerSample { get; init; }

    /// <summary>Scales each query's gradients by their sum. (<c>lambdarank_normalization</c>)</summary>
    public bool NormalizeLambdas { get; init; } = true;

    /// <summary>
    /// Divides a pair's weight by the difference of its scores. (<c>lambdarank_score_normalization</c>)
    /// </summary>
    public bool NormalizeScores { get; init; } = true;

    /// <summary>Takes the gain of a row in NDCG as 2^label - 1, not as its label. (<c>ndcg_exp_gain</c>)</summary>
    public bool ExponentialGain { get; init; } = true;

    /// <summary>Lets tests show that the kernels of every instruction set give one model.</summary>
    internal KindlingInstructionSet InstructionSet { get; init; }

    /// <summary>Reads parameters by XGBoost's names, their aliases or their camelCase forms, in any locale.</summary>
    /// <param name="parameters">Names and values. A later value replaces an earlier one, but metrics add up.</param>
    /// <param name="logger">Warned of each parameter that is accepted and has no effect here.</param>
    /// <exception cref="ArgumentException">
    /// A name is unknown, or a value is malformed, out of range or refused.
    /// </exception>
    public static BoosterOptions Parse(IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return parameters.Aggregate(
            new BoosterOptions(), (options, pair) => ParameterParser.Apply(options, pair.Key, pair.Value, logger));
    }

    /// <summary>Reads parameters that are each written as <c>name=value</c>.</summary>
    /// <param name="assignments">Names and values. A later value replaces an earlier one, but metrics add up.</param>
    /// <param name="logger">Warned of each parameter that is accepted and has no effect here.</param>
    /// <exception cref="ArgumentException">
    /// A name is unknown, or a value is malformed, out of range or refused.
    /// </exception>
    public static BoosterOptions Parse(IEnumerable<string> assignments, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(assignments);
        return Parse(assignments.Select(ParameterParser.Split), logger);
    }
}
