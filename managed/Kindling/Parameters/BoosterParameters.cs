using Kindling.Models;
using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>
/// The one definition of each parameter of boosting: its names, syntax, default and meaning. Options, parsing, model
/// files, Spark and the reference page all read it. The first name is XGBoost's usual one.
/// </summary>
internal static class BoosterParameters
{
    public static ParameterTable Table { get; } = new(ForeignParameter.All);

    public static Parameter<Objective> Objective { get; } = Table.Define(
        "objective", Syntax.Objective, default, "The loss to minimise.");

    public static Parameter<IReadOnlyList<string>> Metrics { get; } = Table.Define(
        "eval_metric", Syntax.Metrics, [], "The metrics of each validation set, in place of the objective's own.");

    public static Parameter<bool> DisableDefaultMetric { get; } = Table.Define(
        "disable_default_eval_metric", Syntax.Flag, false,
        "Leaves out the objective's own metric where no other is named.");

    public static Parameter<IReadOnlyList<double>> BaseScores { get; } = Table.Define(
        "base_score", Syntax.Numbers(Interval.Finite, "estimated"), [],
        "The prediction before any tree: one for all outputs, or one for each. For classes, their probabilities.");

    public static Parameter<long> Seed { get; } = Table.Define(
        "seed random_state", Syntax.Seed, 0, "Decides every random choice.");

    public static Parameter<int> Threads { get; } = Table.Define(
        "nthread n_jobs threads", Syntax.Integer(-1, 1024), 0,
        "The threads to use, which never changes the model. Zero or -1 uses every processor.");

    public static Parameter<Device> Device { get; } = Table.Define(
        "device", Syntax.Device, default, "Where training runs, which never changes the model.");

    public static Parameter<double> LearningRate { get; } = Table.Define(
        "eta learning_rate", Syntax.Number(Interval.NotNegative), 0.3, "Multiplies each new tree.");

    public static Parameter<double> Gamma { get; } = Table.Define(
        "gamma min_split_loss", Syntax.Number(Interval.NotNegative), 0, "The least gain that a split needs.");

    public static Parameter<int> MaxDepth { get; } = Table.Define(
        "max_depth", Syntax.Integer(0), 6, "The greatest depth of a tree, under either policy. Zero lifts the limit.");

    public static Parameter<int> MaxLeaves { get; } = Table.Define(
        "max_leaves", Syntax.Integer(0), 0, "The most leaves in a tree. Zero lifts the limit.");

    public static Parameter<int> MaxBin { get; } = Table.Define(
        "max_bin", Syntax.Integer(2), 256, "The most bins for a numeric feature.");

    public static Parameter<GrowPolicy> GrowPolicy { get; } = Table.Define(
        "grow_policy", Syntax.Choice<GrowPolicy>("depthwise", "lossguide"), default,
        "Whether the shallowest leaf or the one with the highest gain splits next.");

    public static Parameter<double> MinChildWeight { get; } = Table.Define(
        "min_child_weight", Syntax.Number(Interval.NotNegative), 1,
        "The least sum of hessians in a leaf. Its default follows the data.");

    public static Parameter<double> Lambda { get; } = Table.Define(
        "lambda reg_lambda", Syntax.Number(Interval.NotNegative), 1,
        "The L2 penalty on leaf weights. Its default follows the data.");

    public static Parameter<double> MinChildRows { get; } = Table.Define(
        "min_child_rows", Syntax.Number(Interval.NotNegative), 0,
        "The least weight of a leaf, in average rows. It holds beside min_child_weight.");

    public static Parameter<double> LambdaRows { get; } = Table.Define(
        "lambda_rows", Syntax.Number(Interval.NotNegative), 0, "Adds the weight of this many average rows to lambda.");

    public static Parameter<double> Alpha { get; } = Table.Define(
        "alpha reg_alpha", Syntax.Number(Interval.NotNegative), 0, "The L1 penalty on leaf weights.");

    public static Parameter<double?> MaxDeltaStep { get; } = Table.Define(
        "max_delta_step", Syntax.Optional(Syntax.Number(Interval.NotNegative), "0.7 for count:poisson, else 0"), null,
        "The greatest size of a leaf weight, before the learning rate. Zero lifts the limit.");

    public static Parameter<double> Subsample { get; } = Table.Define(
        "subsample", Syntax.Number(Interval.Share), 1, "The share of rows that each tree sees.");

    public static Parameter<SamplingMethod> SamplingMethod { get; } = Table.Define(
        "sampling_method", Syntax.Choice<SamplingMethod>("uniform", "gradient_based"), default,
        "Whether rows with large gradients are likelier to be sampled.");

    public static Parameter<double> ColumnSampleByTree { get; } = Table.Define(
        "colsample_bytree", Syntax.Number(Interval.Share), 1, "The share of features that each tree may use.");

    public static Parameter<double> ColumnSampleByLevel { get; } = Table.Define(
        "colsample_bylevel", Syntax.Number(Interval.Share), 1,
        "The share of a tree's features that each level may use.");

    public static Parameter<double> ColumnSampleByNode { get; } = Table.Define(
        "colsample_bynode", Syntax.Number(Interval.Share), 1,
        "The share of a level's features that each split may use.");

    public static Parameter<bool> RandomThresholds { get; } = Table.Define(
        "random_thresholds", Syntax.Flag, false,
        "Tries one random threshold for each numeric feature of a node, in place of them all.");

    public static Parameter<int> MaxCategoriesForOneHot { get; } = Table.Define(
        "max_cat_to_onehot", Syntax.Integer(1), 4,
        "A feature with fewer categories than this splits one from the rest.");

    public static Parameter<int> MaxCategoryThreshold { get; } = Table.Define(
        "max_cat_threshold", Syntax.Integer(1), 64,
        "A split sets apart fewer categories than this. For quantiles and absolute error the default is 8.");

    public static Parameter<double> MinCategoryRows { get; } = Table.Define(
        "min_cat_rows", Syntax.Number(Interval.NotNegative), 0,
        "A category with fewer average rows than this in a node counts as neutral when sets are formed.");

    public static Parameter<double> CategorySmoothing { get; } = Table.Define(
        "cat_smooth", Syntax.Number(Interval.NotNegative), 0,
        "Draws each category towards neutral by this many average rows, for sets and label statistics.");

    public static Parameter<int> CategoryStatistics { get; } = Table.Define(
        "cat_statistics", Syntax.Integer(0), 0,
        "A feature with at least this many categories is split by label statistics, not by sets. Zero means none.");

    public static Parameter<MonotoneConstraints> MonotoneConstraints { get; } = Table.Define(
        "monotone_constraints", Kindling.MonotoneConstraints.Form, Kindling.MonotoneConstraints.None,
        "For each feature, 1 if the prediction may only rise with it, -1 if it may only fall, or 0.");

    public static Parameter<InteractionConstraints> InteractionConstraints { get; } = Table.Define(
        "interaction_constraints", Kindling.InteractionConstraints.Form, Kindling.InteractionConstraints.None,
        "Groups of features. The splits on a path from the root use features of one group.");

    public static Parameter<int> ParallelTrees { get; } = Table.Define(
        "num_parallel_tree", Syntax.Integer(1), 1, "The trees that a round grows for each output: a random forest.");

    public static Parameter<MultiStrategy> MultiStrategy { get; } = Table.Define(
        "multi_strategy", Syntax.Choice<MultiStrategy>("one_output_per_tree", "multi_output_tree"), default,
        "Whether each output has its own trees, or leaves hold vectors.");

    public static Parameter<double> DropRate { get; } = Table.Define(
        "rate_drop", Syntax.Number(Interval.Probability), 0, "The share of earlier trees that each round drops.");

    public static Parameter<double> SkipDrop { get; } = Table.Define(
        "skip_drop", Syntax.Number(Interval.Probability), 0, "The chance that a round drops nothing.");

    public static Parameter<bool> DropAtLeastOne { get; } = Table.Define(
        "one_drop", Syntax.Flag, false, "Drops at least one tree in each round that is not skipped.");

    public static Parameter<DropoutSampling> DropoutSampling { get; } = Table.Define(
        "sample_type", Syntax.Choice<DropoutSampling>("uniform", "weighted"), default,
        "Whether heavier trees are likelier to be dropped.");

    public static Parameter<DropoutNormalization> DropoutNormalization { get; } = Table.Define(
        "normalize_type", Syntax.Choice<DropoutNormalization>("tree", "forest"), default,
        "Whether a new tree weighs as much as each dropped tree, or as all of them.");

    public static Parameter<int> ClassCount { get; } = Table.Define(
        "num_class", Syntax.Integer(0, ModelLimits.Outputs), 0,
        "The classes of softmax and softprob. Zero takes them from the labels.");

    public static Parameter<double> ScalePositiveWeight { get; } = Table.Define(
        "scale_pos_weight", Syntax.Number(Interval.NotNegative), 1,
        "Multiplies the weight of rows whose label is 1. Every label must be 0 or 1.");

    public static Parameter<double> HuberSlope { get; } = Table.Define(
        "huber_slope", Syntax.Number(Interval.Positive), 1,
        "The residual at which the pseudo-Huber loss turns from quadratic to linear.");

    public static Parameter<double> TweedieVariancePower { get; } = Table.Define(
        "tweedie_variance_power", Syntax.Number(Interval.TweediePower), 1.5,
        "Near 1 the Tweedie loss is like Poisson, and near 2 like gamma.");

    public static Parameter<IReadOnlyList<double>> Quantiles { get; } = Table.Define(
        "quantile_alpha", Syntax.Numbers(Interval.Probability), [], "The quantiles to predict, in ascending order.");

    public static Parameter<IReadOnlyList<double>> Expectiles { get; } = Table.Define(
        "expectile_alpha", Syntax.Numbers(Interval.Probability), [], "The expectiles to predict, in ascending order.");

    public static Parameter<AftDistribution> AftDistribution { get; } = Table.Define(
        "aft_loss_distribution", Syntax.Choice<AftDistribution>("normal", "logistic", "extreme"), default,
        "The distribution of the noise in the logarithm of a survival time.");

    public static Parameter<double> AftScale { get; } = Table.Define(
        "aft_loss_distribution_scale", Syntax.Number(Interval.Positive), 1,
        "The scale of the noise in the logarithm of a survival time.");

    public static Parameter<PairMethod> PairMethod { get; } = Table.Define(
        "lambdarank_pair_method", Syntax.Choice<PairMethod>("topk", "mean"), default,
        "Whether ranking pairs the highest rows with all others, or samples pairs.");

    public static Parameter<int?> PairsPerSample { get; } = Table.Define(
        "lambdarank_num_pair_per_sample", Syntax.Optional(Syntax.Integer(1), "32 for topk, 1 for mean"), null,
        "The highest rows that are paired, or the pairs sampled for each row.");

    public static Parameter<bool> NormalizeLambdas { get; } = Table.Define(
        "lambdarank_normalization", Syntax.Flag, true, "Scales each query's gradients by their sum.");

    public static Parameter<bool> NormalizeScores { get; } = Table.Define(
        "lambdarank_score_normalization", Syntax.Flag, true,
        "Divides a pair's weight by the difference of its scores.");

    public static Parameter<bool> ExponentialGain { get; } = Table.Define(
        "ndcg_exp_gain", Syntax.Flag, true, "Takes the gain of a row in NDCG as 2^label - 1, not as its label.");

    /// <summary>Whether it says only where training runs, and so never changes a model.</summary>
    public static bool IsPlacement(Parameter parameter) => parameter == Threads || parameter == Device;

    /// <summary>Whether a model keeps it among its parameters. Its file has other places for these two.</summary>
    public static bool IsKept(Parameter parameter) =>
        !IsPlacement(parameter) && parameter != Objective && parameter != ClassCount;

    /// <summary>As <see cref="ParameterTable.Apply"/>, and with XGBoost's old way to ask for a GPU.</summary>
    public static ParameterValues Apply(ParameterValues values, string name, string? text, ILogger? logger)
    {
        if (ParameterTable.Key(name) != "treemethod" || text?.Trim() != "gpu_hist")
        {
            return Table.Apply(values, name, text, logger);
        }

        return values.Get(Device) == Kindling.Device.Cpu ? values.With(Device, Kindling.Device.Cuda) : values;
    }
}
