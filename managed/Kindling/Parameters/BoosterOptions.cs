using Kindling.Interop;
using Microsoft.Extensions.Logging;
using Row = Kindling.BoosterParameters;

namespace Kindling;

/// <summary>The parameters of boosting, with XGBoost's meanings and defaults.</summary>
/// <remarks>
/// Options know which parameters were set, even to their defaults. The model keeps those, and training that continues
/// from a model takes the rest from it. Two options are equal if they set the same parameters to the same values.
/// </remarks>
public sealed record BoosterOptions
{
    private ParameterValues _values = ParameterValues.Empty;

    /// <summary>The loss to minimise. (<c>objective</c>)</summary>
    public Objective Objective { get => Get(Row.Objective); init => Set(Row.Objective, value); }

    /// <summary>The metrics of each validation set, in place of the objective's own. (<c>eval_metric</c>)</summary>
    public IReadOnlyList<string> Metrics { get => Get(Row.Metrics); init => Set(Row.Metrics, value); }

    /// <summary>
    /// Leaves out the objective's own metric where no other is named. (<c>disable_default_eval_metric</c>)
    /// </summary>
    public bool DisableDefaultMetric
    {
        get => Get(Row.DisableDefaultMetric);
        init => Set(Row.DisableDefaultMetric, value);
    }

    /// <summary>The prediction before any tree: one for all outputs, or one for each. (<c>base_score</c>)</summary>
    public IReadOnlyList<double> BaseScores { get => Get(Row.BaseScores); init => Set(Row.BaseScores, value); }

    /// <summary>Decides every random choice. (<c>seed</c>)</summary>
    public long Seed { get => Get(Row.Seed); init => Set(Row.Seed, value); }

    /// <summary>
    /// The threads to use, which never changes the model. Zero or -1 uses every processor. (<c>nthread</c>)
    /// </summary>
    public int Threads { get => Get(Row.Threads); init => Set(Row.Threads, value); }

    /// <summary>Where training runs. (<c>device</c>)</summary>
    public Device Device { get => Get(Row.Device); init => Set(Row.Device, value); }

    /// <summary>Multiplies each new tree. (<c>eta</c>)</summary>
    public double LearningRate { get => Get(Row.LearningRate); init => Set(Row.LearningRate, value); }

    /// <summary>The least gain that a split needs. (<c>gamma</c>)</summary>
    public double Gamma { get => Get(Row.Gamma); init => Set(Row.Gamma, value); }

    /// <summary>The greatest depth of a tree, under either policy. Zero lifts the limit. (<c>max_depth</c>)</summary>
    public int MaxDepth { get => Get(Row.MaxDepth); init => Set(Row.MaxDepth, value); }

    /// <summary>The most leaves in a tree. Zero lifts the limit. (<c>max_leaves</c>)</summary>
    public int MaxLeaves { get => Get(Row.MaxLeaves); init => Set(Row.MaxLeaves, value); }

    /// <summary>The most bins for a numeric feature. (<c>max_bin</c>)</summary>
    public int MaxBin { get => Get(Row.MaxBin); init => Set(Row.MaxBin, value); }

    /// <summary>
    /// Whether the shallowest leaf or the one with the highest gain splits next. (<c>grow_policy</c>)
    /// </summary>
    public GrowPolicy GrowPolicy { get => Get(Row.GrowPolicy); init => Set(Row.GrowPolicy, value); }

    /// <summary>The least sum of hessians in a leaf. (<c>min_child_weight</c>)</summary>
    public double MinChildWeight { get => Get(Row.MinChildWeight); init => Set(Row.MinChildWeight, value); }

    /// <summary>The L2 penalty on leaf weights. (<c>lambda</c>)</summary>
    public double Lambda { get => Get(Row.Lambda); init => Set(Row.Lambda, value); }

    /// <summary>The least weight of a leaf, in average rows. (<c>min_child_rows</c>)</summary>
    public double MinChildRows { get => Get(Row.MinChildRows); init => Set(Row.MinChildRows, value); }

    /// <summary>Adds the weight of this many average rows to <see cref="Lambda"/>. (<c>lambda_rows</c>)</summary>
    public double LambdaRows { get => Get(Row.LambdaRows); init => Set(Row.LambdaRows, value); }

    /// <summary>The L1 penalty on leaf weights. (<c>alpha</c>)</summary>
    public double Alpha { get => Get(Row.Alpha); init => Set(Row.Alpha, value); }

    /// <summary>
    /// The greatest size of a leaf weight, before the learning rate. Zero lifts the limit. (<c>max_delta_step</c>)
    /// </summary>
    public double? MaxDeltaStep { get => Get(Row.MaxDeltaStep); init => Set(Row.MaxDeltaStep, value); }

    /// <summary>The share of rows that each tree sees. (<c>subsample</c>)</summary>
    public double Subsample { get => Get(Row.Subsample); init => Set(Row.Subsample, value); }

    /// <summary>Whether rows with large gradients are likelier to be sampled. (<c>sampling_method</c>)</summary>
    public SamplingMethod SamplingMethod { get => Get(Row.SamplingMethod); init => Set(Row.SamplingMethod, value); }

    /// <summary>The share of features that each tree may use. (<c>colsample_bytree</c>)</summary>
    public double ColumnSampleByTree { get => Get(Row.ColumnSampleByTree); init => Set(Row.ColumnSampleByTree, value); }

    /// <summary>The share of a tree's features that each level may use. (<c>colsample_bylevel</c>)</summary>
    public double ColumnSampleByLevel
    {
        get => Get(Row.ColumnSampleByLevel);
        init => Set(Row.ColumnSampleByLevel, value);
    }

    /// <summary>The share of a level's features that each split may use. (<c>colsample_bynode</c>)</summary>
    public double ColumnSampleByNode { get => Get(Row.ColumnSampleByNode); init => Set(Row.ColumnSampleByNode, value); }

    /// <summary>Tries one random threshold for each numeric feature of a node. (<c>random_thresholds</c>)</summary>
    public bool RandomThresholds { get => Get(Row.RandomThresholds); init => Set(Row.RandomThresholds, value); }

    /// <summary>
    /// A feature with fewer categories than this splits one from the rest. (<c>max_cat_to_onehot</c>)
    /// </summary>
    public int MaxCategoriesForOneHot
    {
        get => Get(Row.MaxCategoriesForOneHot);
        init => Set(Row.MaxCategoriesForOneHot, value);
    }

    /// <summary>A split sets apart fewer categories than this. (<c>max_cat_threshold</c>)</summary>
    public int MaxCategoryThreshold
    {
        get => Get(Row.MaxCategoryThreshold);
        init => Set(Row.MaxCategoryThreshold, value);
    }

    /// <summary>
    /// A category with fewer average rows than this in a node counts as neutral when sets are formed.
    /// (<c>min_cat_rows</c>)
    /// </summary>
    public double MinCategoryRows { get => Get(Row.MinCategoryRows); init => Set(Row.MinCategoryRows, value); }

    /// <summary>Draws each category towards neutral by this many average rows. (<c>cat_smooth</c>)</summary>
    public double CategorySmoothing { get => Get(Row.CategorySmoothing); init => Set(Row.CategorySmoothing, value); }

    /// <summary>
    /// A feature with at least this many categories is split by label statistics, not by sets. Zero means none.
    /// (<c>cat_statistics</c>)
    /// </summary>
    public int CategoryStatistics { get => Get(Row.CategoryStatistics); init => Set(Row.CategoryStatistics, value); }

    /// <summary>
    /// For each feature, 1 if the prediction may only rise with it, -1 if it may only fall, or 0.
    /// (<c>monotone_constraints</c>)
    /// </summary>
    public IReadOnlyList<int> MonotoneConstraints
    {
        get => Get(Row.MonotoneConstraints).ByPosition;
        init => Set(Row.MonotoneConstraints, Get(Row.MonotoneConstraints) with { ByPosition = value });
    }

    /// <summary>As <see cref="MonotoneConstraints"/>, for features given by name.</summary>
    public IReadOnlyDictionary<string, int> MonotoneConstraintsByName
    {
        get => Get(Row.MonotoneConstraints).ByName;
        init => Set(Row.MonotoneConstraints, Get(Row.MonotoneConstraints) with { ByName = value });
    }

    /// <summary>
    /// Groups of features. The splits on a path from the root use features of one group.
    /// (<c>interaction_constraints</c>)
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>> InteractionConstraints
    {
        get => Get(Row.InteractionConstraints).ByPosition;
        init => Set(Row.InteractionConstraints, Get(Row.InteractionConstraints) with { ByPosition = value });
    }

    /// <summary>As <see cref="InteractionConstraints"/>, for features given by name.</summary>
    public IReadOnlyList<IReadOnlyList<string>> InteractionConstraintsByName
    {
        get => Get(Row.InteractionConstraints).ByName;
        init => Set(Row.InteractionConstraints, Get(Row.InteractionConstraints) with { ByName = value });
    }

    /// <summary>The trees that a round grows for each output: a random forest. (<c>num_parallel_tree</c>)</summary>
    public int ParallelTrees { get => Get(Row.ParallelTrees); init => Set(Row.ParallelTrees, value); }

    /// <summary>Whether each output has its own trees, or leaves hold vectors. (<c>multi_strategy</c>)</summary>
    public MultiStrategy MultiStrategy { get => Get(Row.MultiStrategy); init => Set(Row.MultiStrategy, value); }

    /// <summary>The share of earlier trees that each round drops. (<c>rate_drop</c>)</summary>
    public double DropRate { get => Get(Row.DropRate); init => Set(Row.DropRate, value); }

    /// <summary>The chance that a round drops nothing. (<c>skip_drop</c>)</summary>
    public double SkipDrop { get => Get(Row.SkipDrop); init => Set(Row.SkipDrop, value); }

    /// <summary>Drops at least one tree in each round that is not skipped. (<c>one_drop</c>)</summary>
    public bool DropAtLeastOne { get => Get(Row.DropAtLeastOne); init => Set(Row.DropAtLeastOne, value); }

    /// <summary>Whether heavier trees are likelier to be dropped. (<c>sample_type</c>)</summary>
    public DropoutSampling DropoutSampling { get => Get(Row.DropoutSampling); init => Set(Row.DropoutSampling, value); }

    /// <summary>
    /// Whether a new tree weighs as much as each dropped tree, or as all of them. (<c>normalize_type</c>)
    /// </summary>
    public DropoutNormalization DropoutNormalization
    {
        get => Get(Row.DropoutNormalization);
        init => Set(Row.DropoutNormalization, value);
    }

    /// <summary>The classes of softmax and softprob. Zero takes them from the labels. (<c>num_class</c>)</summary>
    public int ClassCount { get => Get(Row.ClassCount); init => Set(Row.ClassCount, value); }

    /// <summary>Multiplies the weight of rows whose label is 1. (<c>scale_pos_weight</c>)</summary>
    public double ScalePositiveWeight
    {
        get => Get(Row.ScalePositiveWeight);
        init => Set(Row.ScalePositiveWeight, value);
    }

    /// <summary>
    /// The residual at which the pseudo-Huber loss turns from quadratic to linear. (<c>huber_slope</c>)
    /// </summary>
    public double HuberSlope { get => Get(Row.HuberSlope); init => Set(Row.HuberSlope, value); }

    /// <summary>
    /// Near 1 the Tweedie loss is like Poisson, and near 2 like gamma. (<c>tweedie_variance_power</c>)
    /// </summary>
    public double TweedieVariancePower
    {
        get => Get(Row.TweedieVariancePower);
        init => Set(Row.TweedieVariancePower, value);
    }

    /// <summary>The quantiles to predict, in ascending order. (<c>quantile_alpha</c>)</summary>
    public IReadOnlyList<double> Quantiles { get => Get(Row.Quantiles); init => Set(Row.Quantiles, value); }

    /// <summary>The expectiles to predict, in ascending order. (<c>expectile_alpha</c>)</summary>
    public IReadOnlyList<double> Expectiles { get => Get(Row.Expectiles); init => Set(Row.Expectiles, value); }

    /// <summary>
    /// The distribution of the noise in the logarithm of a survival time. (<c>aft_loss_distribution</c>)
    /// </summary>
    public AftDistribution AftDistribution { get => Get(Row.AftDistribution); init => Set(Row.AftDistribution, value); }

    /// <summary>
    /// The scale of the noise in the logarithm of a survival time. (<c>aft_loss_distribution_scale</c>)
    /// </summary>
    public double AftScale { get => Get(Row.AftScale); init => Set(Row.AftScale, value); }

    /// <summary>
    /// Whether ranking pairs the highest rows with all others, or samples pairs. (<c>lambdarank_pair_method</c>)
    /// </summary>
    public PairMethod PairMethod { get => Get(Row.PairMethod); init => Set(Row.PairMethod, value); }

    /// <summary>
    /// The highest rows that are paired, or the pairs sampled for each row. (<c>lambdarank_num_pair_per_sample</c>)
    /// </summary>
    public int? PairsPerSample { get => Get(Row.PairsPerSample); init => Set(Row.PairsPerSample, value); }

    /// <summary>Scales each query's gradients by their sum. (<c>lambdarank_normalization</c>)</summary>
    public bool NormalizeLambdas { get => Get(Row.NormalizeLambdas); init => Set(Row.NormalizeLambdas, value); }

    /// <summary>
    /// Divides a pair's weight by the difference of its scores. (<c>lambdarank_score_normalization</c>)
    /// </summary>
    public bool NormalizeScores { get => Get(Row.NormalizeScores); init => Set(Row.NormalizeScores, value); }

    /// <summary>Takes the gain of a row in NDCG as 2^label - 1, not as its label. (<c>ndcg_exp_gain</c>)</summary>
    public bool ExponentialGain { get => Get(Row.ExponentialGain); init => Set(Row.ExponentialGain, value); }

    /// <summary>Lets tests show that the kernels of every instruction set give one model.</summary>
    internal KindlingInstructionSet InstructionSet { get; init; }

    /// <summary>The objective to train with if none is set and there is no earlier model.</summary>
    internal Objective? FallbackObjective { get; init; }

    /// <summary>The parameters that were set.</summary>
    internal ParameterValues Values { get => _values; init => _values = value; }

    internal bool HasDropout => DropRate > 0 || DropAtLeastOne;

    /// <summary>Reads parameters by XGBoost's names, their aliases or their camelCase forms, in any locale.</summary>
    /// <param name="parameters">Names and values. A later value replaces an earlier one, but metrics add up.</param>
    /// <param name="logger">Warned of each parameter that is accepted and has no effect here.</param>
    /// <exception cref="ArgumentException">
    /// A name is unknown, or a value is malformed, out of range or refused.
    /// </exception>
    public static BoosterOptions Parse(IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        ParameterValues values = ParameterValues.Empty;
        foreach ((string name, string text) in parameters)
        {
            values = Row.Apply(values, name, text, logger);
        }

        return new BoosterOptions { Values = values };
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
        return Parse(assignments.Select(ParameterTable.Split), logger);
    }

    /// <summary>Whether an initialiser, <c>with</c> or parsing gave a parameter, even as its default.</summary>
    /// <param name="parameterName">Any of its names that parsing takes, such as <c>eta</c>.</param>
    /// <exception cref="ArgumentException">No parameter has that name.</exception>
    public bool IsSet(string parameterName)
    {
        ArgumentNullException.ThrowIfNull(parameterName);
        return _values.IsSet(Row.Table.Find(parameterName) ?? throw Row.Table.Unknown(parameterName));
    }

    private T Get<T>(Parameter<T> parameter) => _values.Get(parameter);

    // Only init accessors call it, so options never change once they are made.
    private void Set<T>(Parameter<T> parameter, T value) => _values = _values.With(parameter, value);
}
