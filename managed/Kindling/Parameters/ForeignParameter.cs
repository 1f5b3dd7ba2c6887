using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>A parameter of XGBoost that has no option here.</summary>
/// <param name="Name">XGBoost's name.</param>
/// <param name="Reason">Why a value is ignored or refused, as a clause.</param>
/// <param name="Accepted">The values that ask for what Kindling does anyway.</param>
/// <param name="Ignored">The values that draw a warning, or null for all the others. The rest are refused.</param>
internal sealed record ForeignParameter(string Name, string Reason, string[] Accepted, string[]? Ignored)
{
    private const string Linear = "linear models are loaded but not trained, so use a linear regression";
    private const string Internal = "it tunes a part of XGBoost that Kindling does not have";
    private const string Updates = "trees are not refreshed or pruned after they are grown";
    private const string Unbiased = "position bias is not estimated";
    private const string FromData = "the data decides it";

    private static readonly string[] True = ["true", "1"];
    private static readonly string[] False = ["false", "0"];

    public static IReadOnlyList<ForeignParameter> All { get; } =
    [
        new("booster", Linear, ["gbtree", "dart"], []),
        new("feature_selector", Linear, [], []),
        new("top_k", Linear, [], []),
        new("tree_method", "trees are always grown from histograms", ["auto", "hist"], ["approx", "exact"]),
        new("updater", Updates, ["grow_quantile_histmaker"], []),
        new("process_type", Updates, ["default"], []),
        new("refresh_leaf", Updates, True, null),
        new("lambdarank_unbiased", Unbiased, False, []),
        new("lambdarank_bias_norm", Unbiased, [], null),
        new("feature_weights", "features are always sampled with equal chances", [], []),
        new("boost_from_average", "the intercept is estimated unless base_score is given", True, []),
        new("n_estimators", "the number of rounds is an argument of training", [], []),
        new("num_round", "the number of rounds is an argument of training", [], []),
        new("num_boost_round", "the number of rounds is an argument of training", [], []),
        new("early_stopping_rounds", "early stopping is an option of training", [], []),
        new("missing", "the missing value is an option of the data", ["nan"], []),
        new("gpu_id", "device chooses where training runs", ["-1"], []),
        new("enable_categorical", "categorical columns are always split as categories", True, null),
        new("num_feature", FromData, [], null),
        new("num_target", FromData, [], null),
        new("verbosity", "the logger decides what is shown", ["0", "1"], null),
        new("silent", "the logger decides what is shown", [.. True, .. False], null),
        new("validate_parameters", "parameters are always checked", True, null),
        new("seed_per_iteration", "random choices always depend on the seed and the round", True, null),
        new("predictor", Internal, ["auto", "cpu_predictor"], null),
        new("max_cached_hist_node", Internal, [], null),
        new("sparse_threshold", Internal, [], null),
        new("sketch_eps", Internal, [], null),
        new("single_precision_histogram", Internal, [], null),
        new("deterministic_histogram", Internal, True, null),
        new("debug_synchronize", Internal, False, null),
        new("fail_on_invalid_gpu_id", Internal, [], null),
        new("use_rmm", Internal, False, null),
    ];

    /// <summary>Accepts a value, warns that it is ignored, or refuses it.</summary>
    public void Check(string value, ILogger? logger)
    {
        if (Accepted.Contains(value, StringComparer.OrdinalIgnoreCase))
        {
            return;
        }

        if (Ignored is not null && !Ignored.Contains(value))
        {
            string others = Accepted.Length == 0 ? "" : $" It takes {string.Join(" or ", Accepted)}.";
            throw new ArgumentException($"The parameter {Name}={value} is refused: {Reason}.{others}");
        }

        logger?.IgnoredParameter(Name, value, Reason);
    }
}
