namespace Kindling.Spark;

// A setter for each row of the parameter table, under XGBoost's name. A test holds the two together.
public abstract partial class BoostingEstimator<TSelf, TModel>
{
    /// <inheritdoc cref="BoosterOptions.Objective"/>
    public TSelf SetObjective(Objective value) => Self.Set("objective", value);

    /// <inheritdoc cref="BoosterOptions.Objective"/>
    public TSelf SetObjective(string value) => Self.Set("objective", value);

    /// <inheritdoc cref="BoosterOptions.Metrics"/>
    public TSelf SetEvalMetric(params IEnumerable<string> value) => Self.Set("eval_metric", value);

    /// <inheritdoc cref="BoosterOptions.DisableDefaultMetric"/>
    public TSelf SetDisableDefaultEvalMetric(bool value) => Self.Set("disable_default_eval_metric", value);

    /// <inheritdoc cref="BoosterOptions.BaseScores"/>
    public TSelf SetBaseScore(params double[] value) => Self.Set("base_score", value);

    /// <inheritdoc cref="BoosterOptions.LearningRate"/>
    public TSelf SetEta(double value) => Self.Set("eta", value);

    /// <inheritdoc cref="BoosterOptions.LearningRate"/>
    public TSelf SetLearningRate(double value) => Self.Set("learning_rate", value);

    /// <inheritdoc cref="BoosterOptions.Gamma"/>
    public TSelf SetGamma(double value) => Self.Set("gamma", value);

    /// <inheritdoc cref="BoosterOptions.MaxDepth"/>
    public TSelf SetMaxDepth(int value) => Self.Set("max_depth", value);

    /// <inheritdoc cref="BoosterOptions.MaxLeaves"/>
    public TSelf SetMaxLeaves(int value) => Self.Set("max_leaves", value);

    /// <inheritdoc cref="BoosterOptions.MaxBin"/>
    public TSelf SetMaxBin(int value) => Self.Set("max_bin", value);

    /// <inheritdoc cref="BoosterOptions.GrowPolicy"/>
    public TSelf SetGrowPolicy(GrowPolicy value) => Self.Set("grow_policy", value);

    /// <inheritdoc cref="BoosterOptions.MinChildWeight"/>
    public TSelf SetMinChildWeight(double value) => Self.Set("min_child_weight", value);

    /// <inheritdoc cref="BoosterOptions.MinChildRows"/>
    public TSelf SetMinChildRows(double value) => Self.Set("min_child_rows", value);

    /// <inheritdoc cref="BoosterOptions.Lambda"/>
    public TSelf SetLambda(double value) => Self.Set("lambda", value);

    /// <inheritdoc cref="BoosterOptions.LambdaRows"/>
    public TSelf SetLambdaRows(double value) => Self.Set("lambda_rows", value);

    /// <inheritdoc cref="BoosterOptions.Alpha"/>
    public TSelf SetAlpha(double value) => Self.Set("alpha", value);

    /// <inheritdoc cref="BoosterOptions.MaxDeltaStep"/>
    public TSelf SetMaxDeltaStep(double value) => Self.Set("max_delta_step", value);

    /// <inheritdoc cref="BoosterOptions.Subsample"/>
    public TSelf SetSubsample(double value) => Self.Set("subsample", value);

    /// <inheritdoc cref="BoosterOptions.SamplingMethod"/>
    public TSelf SetSamplingMethod(SamplingMethod value) => Self.Set("sampling_method", value);

    /// <inheritdoc cref="BoosterOptions.ColumnSampleByTree"/>
    public TSelf SetColsampleBytree(double value) => Self.Set("colsample_bytree", value);

    /// <inheritdoc cref="BoosterOptions.ColumnSampleByLevel"/>
    public TSelf SetColsampleBylevel(double value) => Self.Set("colsample_bylevel", value);

    /// <inheritdoc cref="BoosterOptions.ColumnSampleByNode"/>
    public TSelf SetColsampleBynode(double value) => Self.Set("colsample_bynode", value);

    /// <inheritdoc cref="BoosterOptions.RandomThresholds"/>
    public TSelf SetRandomThresholds(bool value) => Self.Set("random_thresholds", value);

    /// <inheritdoc cref="BoosterOptions.MaxCategoriesForOneHot"/>
    public TSelf SetMaxCatToOnehot(int value) => Self.Set("max_cat_to_onehot", value);

    /// <inheritdoc cref="BoosterOptions.MaxCategoryThreshold"/>
    public TSelf SetMaxCatThreshold(int value) => Self.Set("max_cat_threshold", value);

    /// <inheritdoc cref="BoosterOptions.MinCategoryRows"/>
    public TSelf SetMinCatRows(double value) => Self.Set("min_cat_rows", value);

    /// <inheritdoc cref="BoosterOptions.CategorySmoothing"/>
    public TSelf SetCatSmooth(double value) => Self.Set("cat_smooth", value);

    /// <inheritdoc cref="BoosterOptions.CategoryStatistics"/>
    public TSelf SetCatStatistics(int value) => Self.Set("cat_statistics", value);

    /// <inheritdoc cref="BoosterOptions.MonotoneConstraints"/>
    public TSelf SetMonotoneConstraints(params int[] value) => Self.Set("monotone_constraints", value);

    /// <inheritdoc cref="BoosterOptions.MonotoneConstraintsByName"/>
    public TSelf SetMonotoneConstraints(IReadOnlyDictionary<string, int> value) =>
        Self.Set("monotone_constraints", value);

    /// <inheritdoc cref="BoosterOptions.InteractionConstraints"/>
    public TSelf SetInteractionConstraints(params int[][] value) => Self.Set("interaction_constraints", value);

    /// <inheritdoc cref="BoosterOptions.InteractionConstraintsByName"/>
    public TSelf SetInteractionConstraints(params string[][] value) => Self.Set("interaction_constraints", value);

    /// <inheritdoc cref="BoosterOptions.ParallelTrees"/>
    public TSelf SetNumParallelTree(int value) => Self.Set("num_parallel_tree", value);

    /// <inheritdoc cref="BoosterOptions.MultiStrategy"/>
    public TSelf SetMultiStrategy(MultiStrategy value) => Self.Set("multi_strategy", value);

    /// <inheritdoc cref="BoosterOptions.DropRate"/>
    public TSelf SetRateDrop(double value) => Self.Set("rate_drop", value);

    /// <inheritdoc cref="BoosterOptions.SkipDrop"/>
    public TSelf SetSkipDrop(double value) => Self.Set("skip_drop", value);

    /// <inheritdoc cref="BoosterOptions.DropAtLeastOne"/>
    public TSelf SetOneDrop(bool value) => Self.Set("one_drop", value);

    /// <inheritdoc cref="BoosterOptions.DropoutSampling"/>
    public TSelf SetSampleType(DropoutSampling value) => Self.Set("sample_type", value);

    /// <inheritdoc cref="BoosterOptions.DropoutNormalization"/>
    public TSelf SetNormalizeType(DropoutNormalization value) => Self.Set("normalize_type", value);

    /// <inheritdoc cref="BoosterOptions.ClassCount"/>
    public TSelf SetNumClass(int value) => Self.Set("num_class", value);

    /// <inheritdoc cref="BoosterOptions.ScalePositiveWeight"/>
    public TSelf SetScalePosWeight(double value) => Self.Set("scale_pos_weight", value);

    /// <inheritdoc cref="BoosterOptions.HuberSlope"/>
    public TSelf SetHuberSlope(double value) => Self.Set("huber_slope", value);

    /// <inheritdoc cref="BoosterOptions.TweedieVariancePower"/>
    public TSelf SetTweedieVariancePower(double value) => Self.Set("tweedie_variance_power", value);

    /// <inheritdoc cref="BoosterOptions.Quantiles"/>
    public TSelf SetQuantileAlpha(params double[] value) => Self.Set("quantile_alpha", value);

    /// <inheritdoc cref="BoosterOptions.Expectiles"/>
    public TSelf SetExpectileAlpha(params double[] value) => Self.Set("expectile_alpha", value);

    /// <inheritdoc cref="BoosterOptions.AftDistribution"/>
    public TSelf SetAftLossDistribution(AftDistribution value) => Self.Set("aft_loss_distribution", value);

    /// <inheritdoc cref="BoosterOptions.AftScale"/>
    public TSelf SetAftLossDistributionScale(double value) => Self.Set("aft_loss_distribution_scale", value);

    /// <inheritdoc cref="BoosterOptions.PairMethod"/>
    public TSelf SetLambdarankPairMethod(PairMethod value) => Self.Set("lambdarank_pair_method", value);

    /// <inheritdoc cref="BoosterOptions.PairsPerSample"/>
    public TSelf SetLambdarankNumPairPerSample(int value) => Self.Set("lambdarank_num_pair_per_sample", value);

    /// <inheritdoc cref="BoosterOptions.NormalizeLambdas"/>
    public TSelf SetLambdarankNormalization(bool value) => Self.Set("lambdarank_normalization", value);

    /// <inheritdoc cref="BoosterOptions.NormalizeScores"/>
    public TSelf SetLambdarankScoreNormalization(bool value) => Self.Set("lambdarank_score_normalization", value);

    /// <inheritdoc cref="BoosterOptions.ExponentialGain"/>
    public TSelf SetNdcgExpGain(bool value) => Self.Set("ndcg_exp_gain", value);
}
