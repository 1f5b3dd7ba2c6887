using Kindling.Distributed;
using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>What a training run does around the boosting. Every delegate is called on the thread that trains.</summary>
public sealed record TrainingOptions
{
    private const int UsualCheckpointInterval = 10;

    private readonly int? _checkpointInterval;

    /// <summary>The data to score after each round. The training data may be among them.</summary>
    public IReadOnlyList<ValidationSet> Validation { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>
    /// Stops once the last metric of the last validation set has not improved for this many rounds. The model then
    /// holds the rounds up to the best one, and no more.
    /// </summary>
    public int? EarlyStoppingRounds { get; init; }

    /// <summary>An improvement counts only if it is larger than this.</summary>
    public double EarlyStoppingTolerance { get; init; }

    /// <summary>Told of each finished round.</summary>
    public IProgress<TrainingProgress>? Progress { get; init; }

    /// <summary>Asked after each round. If it answers true, training returns the model so far.</summary>
    public Func<TrainingProgress, bool>? ShouldStop { get; init; }

    /// <summary>
    /// Asked after each round, with its number. If it answers true, that round's progress starts with the scores of
    /// the training rows, as the set <c>train</c>. The model does not keep them. All workers must answer alike.
    /// </summary>
    public Func<int, bool>? ShouldScoreTraining { get; init; }

    /// <summary>Receives warnings, and each round's scores at the debug level.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>Gives the learning rate of a round, in place of <see cref="BoosterOptions.LearningRate"/>.</summary>
    public Func<int, double>? LearningRateSchedule { get; init; }

    /// <summary>Replaces the objective's gradients. The objective still gives the link and the outputs.</summary>
    public GradientFunction? CustomObjective { get; init; }

    /// <summary>Scored after the built-in metrics, so the last of these decides early stopping.</summary>
    public IReadOnlyList<CustomMetric> CustomMetrics { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>A model to add rounds to, whose parameters stand for those not set. It is not changed.</summary>
    public Booster? InitialModel { get; init; }

    /// <summary>
    /// A model file that is replaced atomically at intervals, at the end, and on cancellation. A file that is there
    /// must be <see cref="ResumeFrom"/>, or the checkpoint of a finished run. Training outlives a write that fails.
    /// </summary>
    public string? CheckpointPath { get; init; }

    /// <summary>
    /// The rounds between checkpoints. Unless it is set, they are 10, or as many tens as keep the cost of saving to a
    /// few percent of the time.
    /// </summary>
    public int CheckpointInterval
    {
        get => _checkpointInterval ?? UsualCheckpointInterval;
        init => _checkpointInterval = value;
    }

    /// <summary>
    /// A checkpoint to carry on from, whose parameters stand for those not set. The result is that of an unbroken run.
    /// Other rows or parameters are refused, unless they are to give a finished model more rounds.
    /// </summary>
    public string? ResumeFrom { get; init; }

    /// <summary>Text to keep in the model's <see cref="Booster.Attributes"/>, and in its checkpoints.</summary>
    public IReadOnlyDictionary<string, string>? Attributes { get; init => field = ByValue.Copy(value); }

    /// <summary>
    /// Trains on the rows of all this worker's job, in rank order. Every worker makes the same call with its own rows,
    /// which may be none, and gets the same model. Only the first worker's checkpoint paths are used.
    /// </summary>
    public Worker? Worker { get; init; }

    internal bool HasOwnCheckpointInterval => _checkpointInterval is not null;

    /// <summary>Told the rounds of each checkpoint that reaches its file.</summary>
    internal Action<int>? CheckpointSaved { get; init; }

    /// <summary>Where the caller will save the model, if it says.</summary>
    internal string? ModelPath { get; init; }

    /// <summary>
    /// What decides the features of a new model, from a caller that reads only a resumed model's. By default, the
    /// names of the data's.
    /// </summary>
    internal IReadOnlyList<string>? ColumnChoices { get; init; }
}

/// <summary>Data that is scored during training.</summary>
/// <param name="Name">What its scores are reported under.</param>
/// <param name="Data">Its rows, which are matched to the training data by feature, category and class names.</param>
public sealed record ValidationSet(string Name, DMatrix Data);
