namespace Kindling.Spark;

/// <summary>The parameters of boosting: the booster's own, and those that XGBoost's Spark packages add.</summary>
internal static class BoostingParams
{
    private const string Tracker = "the front end places the workers' rendezvous";
    private const string Memory = "each worker decides what it holds in memory";
    private const string Code = "the workers do not run the driver's code";

    public static Param<int> NumRound { get; } = new("numRound n_estimators num_boost_round", Syntax.Integer(0), 100);

    public static Param<Effort?> Effort { get; } =
        new("effort", Syntax.Optional(Syntax.Choice<Effort>("normal", "quick", "best"), "plain boosting"), null)
        {
            Format = value => ParamText.Of(value).ToLowerInvariant(),
        };

    public static Param<int> EarlyStoppingRounds { get; } =
        new("earlyStoppingRounds numEarlyStoppingRounds", Syntax.Integer(0), 0);

    public static Param<string> ValidationIndicatorCol { get; } = Param.Column("validationIndicatorCol");

    public static Param<IReadOnlyList<string>> FeatureNames { get; } = new("featureNames", ParamText.DistinctNames, []);

    public static Param<IReadOnlyList<string>> FeatureTypes { get; } = new(
        "featureTypes",
        ParamText.Names with
        {
            Values = "a list with c for each categorical feature, and q for each other",
            Allows = types => types.All(type => type is "c" or "q" or "float" or "int" or "i"),
        },
        []);

    /// <summary>The rows of the parameter table, which go to the workers as they are.</summary>
    public static IReadOnlyList<Param> Booster { get; } =
    [
        .. BoosterParameters.Table.All.Select(
            row => row == BoosterParameters.MaxBin ? new Param(row, "maxBins") : new Param(row)),
    ];

    public static IReadOnlyList<Param> All { get; } =
    [
        NumRound, Effort, EarlyStoppingRounds, ValidationIndicatorCol, FeatureNames, FeatureTypes,
        Params.BaseMarginCol,
        .. Booster,
        Param.Ignored("repartition_random_shuffle", "rows are placed by their hash", "false"),
        Param.Ignored("enable_sparse_data_optim", "what a sparse vector omits is always zero", "false"),
        Param.Ignored("launch_tracker_on_driver", Tracker),
        Param.Ignored("coll_cfg", Tracker),
        Param.Ignored("rabit_tracker_host_ip", Tracker),
        Param.Ignored("rabit_tracker_port", Tracker),
        Param.Ignored("rabit_tracker_timeout", Tracker),
        Param.Ignored("infer_batch_size", "Spark's Arrow settings decide the size of a batch"),
        Param.Ignored("use_external_memory", Memory, "false"),
        Param.Ignored("max_quantile_batches", Memory),
        Param.Ignored("min_cache_page_bytes", Memory),
        Param.Ignored("cache_host_ratio", Memory),
        Param.Ignored("verbose", "the logger decides what is shown", "true", "false"),
        Param.Ignored("importance_type", "Booster.GetImportance takes the kind"),
        Param.Refused("use_gpu", "device chooses where training runs", "false"),
        Param.Refused("xgb_model", "SetInitialModel takes the model to continue from"),
        Param.Refused("iteration_range", "a model scores with all its rounds"),
        Param.Refused("feature_weights", "features are sampled evenly"),
        Param.Refused("custom_obj", Code),
        Param.Refused("custom_eval", Code),
        Param.Refused("callbacks", Code),
        .. BoosterParameters.Table.Foreign.Select(row => new Param(
            row.Name, null, (text, logger) => BoosterParameters.Apply(ParameterValues.Empty, row.Name, text, logger))),
    ];
}
