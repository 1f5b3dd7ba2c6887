using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>An estimator whose workers learn from features.</summary>
/// <typeparam name="TSelf">The estimator's own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of its model.</typeparam>
public abstract class FeatureEstimator<TSelf, TModel> : Estimator<TSelf, TModel>
    where TSelf : FeatureEstimator<TSelf, TModel>
    where TModel : FeatureModel<TModel>
{
    private protected FeatureEstimator()
    {
    }

    private protected override IEnumerable<Param> Definitions =>
    [
        Params.FeaturesCol, Params.FeaturesCols, Params.NumWorkers, Params.Device, Params.ForceRepartition,
        Params.KeepPartitions, Params.Threads,
    ];

    private protected virtual bool UsesGpus => Get(Params.Device) != "cpu";

    /// <summary>Sets the one column, of arrays or vectors, that holds the features. By default, "features".</summary>
    public TSelf SetFeaturesCol(string value) => Self.Set(Params.FeaturesCol.Name, value);

    /// <summary>Sets a column for each feature.</summary>
    public TSelf SetFeaturesCols(params IEnumerable<string> value) => Self.Set(Params.FeaturesCols.Name, value);

    /// <summary>Sets how many of Spark's tasks train together, which never changes the model. By default, 1.</summary>
    public TSelf SetNumWorkers(int value) => Self.Set(Params.NumWorkers.Name, value);

    /// <summary>Sets where the workers train: <c>cpu</c>, or <c>cuda</c> for a GPU each.</summary>
    public TSelf SetDevice(string value) => Self.Set(Params.Device.Name, value);

    /// <summary>Insists that the rows are shuffled to their workers, as they are by default.</summary>
    public TSelf SetForceRepartition(bool value) => Self.Set(Params.ForceRepartition.Name, value);

    /// <summary>
    /// Gives each of the frame's partitions a worker, whatever <c>numWorkers</c> is. This saves a shuffle, but random
    /// choices then depend on the partitions.
    /// </summary>
    public TSelf SetKeepPartitions(bool value) => Self.Set(Params.KeepPartitions.Name, value);

    internal sealed override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken) =>
        Get(Params.KeepPartitions) && Get(Params.ForceRepartition)
            ? throw new ArgumentException("The parameters keepPartitions and forceRepartition cannot both be true.")
            : input.Add(Outputs(input));

    /// <summary>Checks the columns and parameters, and gives the columns that the model will add.</summary>
    private protected abstract IEnumerable<ScoreColumn> Outputs(FrameSchema input);

    /// <summary>The job that runs a task on this estimator's workers.</summary>
    private protected JointJob Job(JointTask task, string? group = null) => task.Job(group) with
    {
        Workers = Get(Params.KeepPartitions) ? null : Get(Params.NumWorkers),
        UsesGpus = UsesGpus,
    };
}
