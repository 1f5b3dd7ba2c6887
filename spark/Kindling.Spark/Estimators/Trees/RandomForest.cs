using Kindling.Spark.Tasks;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>A random forest with Spark ML's parameters and defaults: one round of parallel trees, unshrunk.</summary>
/// <typeparam name="TSelf">The estimator's own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of its model.</typeparam>
public abstract class RandomForest<TSelf, TModel> : TreeEstimator<TSelf, TModel>
    where TSelf : RandomForest<TSelf, TModel>
    where TModel : TreeModel<TModel>
{
    private const string Tuning = "it tunes a part of Spark ML that Kindling does not have";

    private static readonly Param<int> NumTrees = new("numTrees", Syntax.Integer(1), 20);
    private static readonly Param<int> MaxDepth = new("maxDepth", Syntax.Integer(1, 30), 5);
    private static readonly Param<int> MaxBins = new("maxBins", Syntax.Integer(2), 32);
    private static readonly Param<int> MinInstancesPerNode = new("minInstancesPerNode", Syntax.Integer(1), 1);
    private static readonly Param<double> SubsamplingRate = new("subsamplingRate", Syntax.Number(Interval.Share), 1);
    private static readonly Param<bool> Bootstrap = new("bootstrap", Syntax.Flag, true);

    private static readonly Param<string> FeatureSubsetStrategy = new(
        "featureSubsetStrategy",
        ParamText.Matching("a strategy", strategy => IsAutomatic(strategy) || FeatureSubset.Count(strategy, 1) > 0),
        "auto")
    {
        // Only its point tells the share 1.0 from the count 1.
        Format = value => value is 1.0 or 1f or 1m ? "1.0" : ParamText.Of(value),
    };

    private protected RandomForest()
    {
    }

    private protected override IEnumerable<Param> Definitions =>
    [
        .. base.Definitions, NumTrees, MaxDepth, MaxBins, MinInstancesPerNode, SubsamplingRate, Bootstrap,
        FeatureSubsetStrategy,
        Param.Refused("minInfoGain", "every split that gains is made", "0", "0.0"),
        Param.Refused("minWeightFractionPerNode", "minInstancesPerNode limits a leaf", "0", "0.0"),
        Param.Ignored("cacheNodeIds", Tuning, "false"),
        Param.Ignored("checkpointInterval", Tuning),
        Param.Ignored("maxMemoryInMB", Tuning),
    ];

    /// <summary>What the strategy "auto" means for more than one tree.</summary>
    private protected abstract string AutomaticSubset { get; }

    /// <summary>Sets the number of trees. By default, 20.</summary>
    public TSelf SetNumTrees(int value) => Self.Set(NumTrees.Name, value);

    /// <summary>Sets the greatest depth of a tree, from 1 to 30. By default, 5.</summary>
    public TSelf SetMaxDepth(int value) => Self.Set(MaxDepth.Name, value);

    /// <summary>Sets the most bins for a numeric feature. By default, 32.</summary>
    public TSelf SetMaxBins(int value) => Self.Set(MaxBins.Name, value);

    /// <summary>Sets the fewest rows in a leaf or, if rows have weights, their least sum. By default, 1 row.</summary>
    public TSelf SetMinInstancesPerNode(int value) => Self.Set(MinInstancesPerNode.Name, value);

    /// <summary>Sets the rate of Spark's bootstrap: each tree sees 1 − e^−rate of the rows. By default, 1.</summary>
    public TSelf SetSubsamplingRate(double value) => Self.Set(SubsamplingRate.Name, value);

    /// <summary>With false, the subsampling rate is itself the share of the rows that each tree sees.</summary>
    public TSelf SetBootstrap(bool value) => Self.Set(Bootstrap.Name, value);

    /// <summary>
    /// Sets the features that each split may use: "auto", "all", "sqrt", "log2", "onethird", a count such as "3", or a
    /// share such as "0.5".
    /// </summary>
    public TSelf SetFeatureSubsetStrategy(string value) => Self.Set(FeatureSubsetStrategy.Name, value);

    private protected sealed override TrainTask Complete(TrainTask task, FrameSchema input)
    {
        double rate = Get(SubsamplingRate);
        string strategy = Get(FeatureSubsetStrategy);

        // One row of small weight is still a leaf.
        int leastWeight = task.Weight is null || Get(MinInstancesPerNode) > 1 ? Get(MinInstancesPerNode) : 0;
        return task with
        {
            Parameters =
            [
                .. task.Parameters, "objective=reg:squarederror", "eta=1", "lambda=0",
                Invariant($"num_parallel_tree={Get(NumTrees)}"),
                Invariant($"max_depth={Get(MaxDepth)}"),
                Invariant($"max_bin={Get(MaxBins)}"),
                Invariant($"min_child_weight={leastWeight}"),
                Invariant($"subsample={(float)(Get(Bootstrap) ? 1 - Math.Exp(-rate) : rate)}"),
            ],
            FeatureSubsetStrategy = !IsAutomatic(strategy) ? strategy : Get(NumTrees) == 1 ? "all" : AutomaticSubset,
        };
    }

    private static bool IsAutomatic(string strategy) => strategy.Equals("auto", StringComparison.OrdinalIgnoreCase);
}
