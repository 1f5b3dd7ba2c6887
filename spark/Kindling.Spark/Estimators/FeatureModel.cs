using System.Collections.Immutable;
using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>A model whose workers add columns to a frame from its features.</summary>
/// <typeparam name="TSelf">The model's own type, which its setters return.</typeparam>
public abstract class FeatureModel<TSelf> : Transformer<TSelf>
    where TSelf : FeatureModel<TSelf>
{
    private const string TrainingKey = "trainingParamMap";

    private protected FeatureModel()
    {
    }

    /// <summary>The parameters that were set on the estimator that fitted it.</summary>
    public IReadOnlyDictionary<string, string> TrainingParameters { get; private set; } =
        ImmutableDictionary<string, string>.Empty;

    private protected override IEnumerable<Param> Definitions =>
        [Params.FeaturesCol, Params.FeaturesCols, Params.Device];

    private protected bool UsesGpus => Get(Params.Device) != "cpu";

    /// <summary>Sets the one column, of arrays or vectors, that holds the features.</summary>
    public TSelf SetFeaturesCol(string value) => Self.Set(Params.FeaturesCol.Name, value);

    /// <summary>Sets a column for each feature.</summary>
    public TSelf SetFeaturesCols(params IEnumerable<string> value) => Self.Set(Params.FeaturesCols.Name, value);

    /// <summary>Sets where the workers score: <c>cpu</c>, wherever the model was trained, or <c>cuda</c>.</summary>
    public TSelf SetDevice(string value) => Self.Set(Params.Device.Name, value);

    /// <summary>Takes over an estimator's columns. The device stays the CPU, which every cluster has.</summary>
    internal TSelf FittedWith(IReadOnlyDictionary<string, string> parameters)
    {
        TrainingParameters = parameters;
        return Self.SetParams(parameters.Where(pair => Has(pair.Key) && Find(pair.Key) != Params.Device));
    }

    internal sealed override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken) =>
        input.Add(Plan(input).Outputs);

    internal sealed override Frame Apply(Frame frame, CancellationToken cancellationToken)
    {
        FrameSchema input = FrameSchema.Of(frame, cancellationToken);
        ScoringTask task = Plan(input);
        input.Add(task.Outputs);
        return task.Outputs.Count == 0
            ? frame
            : frame.Score(new ScoringJob(task, task.Columns(), Pack()) { UsesGpus = UsesGpus }, cancellationToken);
    }

    internal override void Write(FolderWriter folder) =>
        folder.Metadata[TrainingKey] = FolderWriter.ToJson(TrainingParameters);

    internal override void Read(FolderReader folder) => TrainingParameters = folder.Metadata[TrainingKey].Spellings();

    /// <summary>Checks the columns, and gives the task that scores such a frame.</summary>
    private protected abstract ScoringTask Plan(FrameSchema input);

    /// <summary>The model file that the task opens.</summary>
    private protected abstract byte[] Pack();
}
