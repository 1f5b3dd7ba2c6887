using Kindling.Models;

namespace Kindling;

/// <summary>The one definition of each parameter, which parsing, checking and the reference page all read.</summary>
internal static class ParameterTable
{
    public static IReadOnlyList<BoosterParameter> All { get; } =
    [
        Define("objective", Syntax.Choice<Objective>(XGBoostNames.Objectives),
            o => o.Objective, (o, v) => o with { Objective = v },
            "The loss to minimise."),
        Define("eval_metric", Syntax.Metrics,
            o => o.Metrics, (o, v) => o with { Metrics = [.. o.Metrics, .. v] },
            "The metrics of each validation set, in place of the objective's own."),
        Define("disable_default_eval_metric", Syntax.Flag,
            o => o.DisableDefaultMetric, (o, v) => o with { DisableDefaultMetric = v },
            "Leaves out the objective's own metric where no other is named."),
        Define("base_score", Syntax.Numbers(Interval.Finite, "estimated"),
            o => o.BaseScores, (o, v) => o with { BaseScores = v },
            "The prediction before any tree: one for all outputs, or one for each."),
        Define("seed random_state", Syntax.Seed,
            o => o.Seed, (o, v) => o with { Seed = v },
            "Decides every random choice."),
        Define("nthread n_jobs threads", Syntax.Integer(-1, 1024),
            o => o.Threads, (o, v) => o with { Threads = v },
            "The threads to use, which never changes the model. Zero or -1 uses every processor."),
        Define("device", Syntax.Device,
            o => o.Device, (o, v) => o with { Device = v },
            "Where training runs, which never changes the model."),
        Define("eta learning_rate", Syntax.Number(Interval.NotNegative),
            o => o.LearningRate, (o, v) => o with { LearningRate = v },
            "Multiplies each new tree."),
        Define("gamma min_split_loss", Syntax.Number(Interval.NotNegative),
            o => o.Gamma, (o, v) => o with { Gamma = v },
            "The least gain that a split needs."),
        Define("max_depth", Syntax.Integer(0),
            o => o.MaxDepth, (o, v) => o with { MaxDepth = v },
            "The greatest depth of a tree, under either policy. Zero lifts the limit."),
        Define("max_leaves", Syntax.Integer(0),
            o => o.MaxLeaves, (o, v) => o with { MaxLeaves = v },
            "The most leaves in a tree. Zero lifts the limit."),
        Define("max_bin", Syntax.Integer(2),
            o => o.MaxBin, (o, v) => o with { MaxBin = v },
            "The most bins for a numeric feature."),
        Define("grow_policy", Syntax.Choice<GrowPolicy>(["depthwise", "lossguide"]),
            o => o.GrowPolicy, (o, v) => o with { GrowPolicy = v },
            "Whether the shallowest leaf or the one with the highest gain splits next."),
        Define("min_child_weight", Syntax.Number(Interval.NotNegative),
            o => o.MinChildWeight, (o, v) => o with { MinChildWeight = v },
            "The least sum of hessians in a leaf."),
        Define("lambda reg_lambda", Syntax.Number(Interval.NotNegative),
            o => o.Lambda, (o, v) => o with { Lambda = v },
            "The L2 penalty on leaf weights."),
        Define("alpha reg_alpha", Syntax.Number(Interval.NotNegative),
            o => o.Alpha, (o, v) => o with { Alpha = v },
            "The L1 penalty on leaf weights."),
        Define("max_delta_step", Syntax.Optional(Syntax.Number(Interval.NotNegative), "0.7 for count:poisson, else 0"),
            o => o.MaxDeltaStep, (o, v) => o with { MaxDeltaStep = v },
            "The greatest size of a leaf weight, before the learning rate. Zero lifts the limit."),
        Define("subsample", Syntax.Number(Interval.Share),
            o => o.Subsample, (o, v) => o with { Subsample = v },
            "The share of rows that each tree sees."),
        Define("sampling_method", Syntax.Choice<SamplingMethod>(["uniform", "gradient_based"]),
            o => o.SamplingMethod, (o, v) => o with { SamplingMethod = v },
            "Whether rows with large gradients are likelier to be sampled."),
        Define("colsample_bytree", Syntax.Number(Interval.Share),
            o => o.ColumnSampleByTree, (o, v) => o with { ColumnSampleByTree = v },
            "The share of features that each tree may use."),
        Define("colsample_bylevel", Syntax.Number(Interval.Share),
            o => o.ColumnSampleByLevel, (o, v) => o with { ColumnSampleByLevel = v },
            "The share of a tree's features that each level may use."),
        Define("colsample_bynode", Syntax.Number(Interval.Share),
            o => o.ColumnSampleByNode, (o, v) => o with { ColumnSampleByNode = v },
            "The share of a level's features that each split may use."),
        Define("max_cat_to_onehot", Syntax.Integer(1),
            o => o.MaxCategoriesForOneHot, (o, v) => o with { MaxCategoriesForOneHot = v },
            "A feature with fewer categories than this splits one from the rest."),
        Define("max_cat_threshold", Syntax.Integer(1),
            o => o.MaxCategoryThreshold, (o, v) => o with { MaxCategoryThreshold = v },
            "A split sets apart fewer categories than this."),
        Define("monotone_constraints", Syntax.Monotone,
            o => (ByIndex: o.MonotoneConstraints, ByName: o.MonotoneConstraintsByName),
            (o, v) => o with { MonotoneConstraints = v.ByIndex, MonotoneConstraintsByName = v.ByName },
            "For each feature, 1 if the prediction may only rise with it, -1 if it may only fall, or 0."),
        Define("interaction_constraints", Syntax.Interactions,
            o => (ByIndex: o.InteractionConstraints, ByName: o.InteractionConstraintsByName),
            (o, v) => o with { InteractionConstraints = v.ByIndex, InteractionConstraintsByName = v.ByName },
            "Groups of features. The splits on a path from the root use features of one group."),
        Define("num_parallel_tree", Syntax.Integer(1),
            o => o.ParallelTrees, (o, v) => o with { ParallelTrees = v },
            "The trees that a round grows for each output: a random forest."),
        Define("multi_strategy", Syntax.Choice<MultiStrategy>(["one_output_per_tree", "multi_output_tree"]),
            o => o.MultiStrategy, (o, v) => o with { MultiStrategy = v },
            "Whether each output has its own trees, or leaves hold vectors."),
        Define("rate_drop", Syntax.Number(Interval.Probability),
            o => o.DropRate, (o, v) => o with { DropRate = v },
            "The share of earlier trees that each round drops."),
        Define("skip_drop", Syntax.Number(Interval.Probability),
            o => o.SkipDrop, (o, v) => o with { SkipDrop = v },
            "The chance that a round drops nothing."),
        Define("one_drop", Syntax.Flag,
            o => o.DropAtLeastOne, (o, v) => o with { DropAtLeastOne = v },
            "Drops at least one tree in each round that is not skipped."),
        Define("sample_type", Syntax.Choice<DropoutSampling>(["uniform", "weighted"]),
            o => o.DropoutSampling, (o, v) => o with { DropoutSampling = v },
            "Whether heavier trees are likelier to be dropped."),
        Define("normalize_type", Syntax.Choice<DropoutNormalization>(["tree", "forest"]),
            o => o.DropoutNormalization, (o, v) => o with { DropoutNormalization = v },
            "Whether a new tree weighs as much as each dropped tree, or as all of them."),
        Define("num_class", Syntax.Integer(0, TrainingObjective.MaxClasses),
            o => o.ClassCount, (o, v) => o with { ClassCount = v },
            "The classes of softmax and softprob. Zero takes them from the labels."),
        Define("scale_pos_weight", Syntax.Number(Interval.NotNegative),
            o => o.ScalePositiveWeight, (o, v) => o with { ScalePositiveWeight = v },
            "Multiplies the weight of rows whose label is 1."),
        Define("huber_slope", Syntax.Number(Interval.Positive),
            o => o.HuberSlope, (o, v) => o with { HuberSlope = v },
            "The residual at which the pseudo-Huber loss turns from quadratic to linear."),
        Define("tweedie_variance_power", Syntax.Number(Interval.TweediePower),
            o => o.TweedieVariancePower, (o, v) => o with { TweedieVariancePower = v },
            "Near 1 the Tweedie loss is like Poisson, and near 2 like gamma."),
        Define("quantile_alpha", Syntax.Numbers(Interval.Probability, "none"),
            o => o.Quantiles, (o, v) => o with { Quantiles = v },
            "The quantiles to predict, in ascending order."),
        Define("expectile_alpha", Syntax.Numbers(Interval.Probability, "none"),
            o => o.Expectiles, (o, v) => o with { Expectiles = v },
            "The expectiles to predict, in ascending order."),
        Define("aft_loss_distribution", Syntax.Choice<AftDistribution>(XGBoostNames.AftDistributions),
            o => o.AftDistribution, (o, v) => o with { AftDistribution = v },
            "The distribution of the noise in the logarithm of a survival time."),
        Define("aft_loss_distribution_scale", Syntax.Number(Interval.Positive),
            o => o.AftScale, (o, v) => o with { AftScale = v },
            "The scale of the noise in the logarithm of a survival time."),
        Define("lambdarank_pair_method", Syntax.Choice<PairMethod>(XGBoostNames.PairMethods),
            o => o.PairMethod, (o, v) => o with { PairMethod = v },
            "Whether ranking pairs the highest rows with all others, or samples pairs."),
        Define("lambdarank_num_pair_per_sample", Syntax.Optional(Syntax.Integer(1), "32 for topk, 1 for mean"),
            o => o.PairsPerSample, (o, v) => o with { PairsPerSample = v },
            "The highest rows that are paired, or the pairs sampled for each row."),
        Define("lambdarank_normalization", Syntax.Flag,
            o => o.NormalizeLambdas, (o, v) => o with { NormalizeLambdas = v },
            "Scales each query's gradients by their sum."),
        Define("lambdarank_score_normalization", Syntax.Flag,
            o => o.NormalizeScores, (o, v) => o with { NormalizeScores = v },
            "Divides a pair's weight by the difference of its scores."),
        Define("ndcg_exp_gain", Syntax.Flag,
            o => o.ExponentialGain, (o, v) => o with { ExponentialGain = v },
            "Takes the gain of a row in NDCG as 2^label - 1, not as its label."),
    ];

    /// <summary>Holds options that were set in code to the ranges that parsing enforces.</summary>
    public static void Check(BoosterOptions options)
    {
        foreach (BoosterParameter parameter in All)
        {
            parameter.Check(options);
        }
    }

    // The first of the names is XGBoost's usual one, and the rest are aliases.
    private static BoosterParameter Define<T>(
        string names,
        Syntax<T> syntax,
        Func<BoosterOptions, T> get,
        Func<BoosterOptions, T, BoosterOptions> set,
        string description)
    {
        string[] all = names.Split(' ');
        ArgumentException Refuse(string text) =>
            new($"The parameter {all[0]} is '{text}', but it must be {syntax.Values}.");

        string usual = syntax.Format(get(new BoosterOptions()));
        return new BoosterParameter(all[0], all[1..], syntax.Values, usual, description)
        {
            Apply = (options, text) =>
                syntax.TryParse(text, out T value) && syntax.Allows(value) ? set(options, value) : throw Refuse(text),
            Show = options => syntax.Format(get(options)),
            Check = options =>
            {
                if (!syntax.Allows(get(options)))
                {
                    throw Refuse(syntax.Format(get(options)));
                }
            },
        };
    }
}
