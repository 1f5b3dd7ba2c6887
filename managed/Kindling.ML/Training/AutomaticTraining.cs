using Microsoft.Extensions.Logging;

namespace Kindling.ML;

/// <summary>What a trainer's options mean to an automatic fit.</summary>
internal static partial class AutomaticTraining
{
    /// <summary>Refuses what the fit would otherwise have to ignore.</summary>
    public static void Check(KindlingTrainerOptions options)
    {
        string? fault = options.Effort switch
        {
            null => options.TimeColumnName is null
                ? null
                : "TimeColumnName needs an Effort: plain boosting holds out no rows.",
            { } effort when !Enum.IsDefined(effort) => $"Effort is {effort}, but must be Quick, Normal or Best.",
            _ => Conflict(options) is { } other ? $"Effort cannot go with {other}. Leave out one of them." : null,
        };
        if (fault is not null)
        {
            throw new ArgumentException(fault, nameof(options));
        }

        CheckHeldOut(options, hasValidationView: false);
    }

    public static void CheckHeldOut(KindlingTrainerOptions options, bool hasValidationView)
    {
        int ways = options.Training.Validation.Count + (hasValidationView ? 1 : 0)
            + (options.TimeColumnName is null ? 0 : 1);
        if (options.Effort is not null && ways > 1)
        {
            throw new ArgumentException(
                "An automatic fit holds out one set of rows, so give only one of a validation view, "
                + "a set in Training.Validation, and TimeColumnName.");
        }
    }

    public static AutomaticOptions AsAutomatic(this TrainingOptions training, Effort effort, double[] times) => new()
    {
        Effort = effort,
        Validation = training.Validation.SingleOrDefault()?.Data,
        Times = times,
        EarlyStoppingRounds = training.EarlyStoppingRounds,
        Progress = new Reporter(training),
        Logger = training.Logger,
        CheckpointPath = training.CheckpointPath,
        ResumeFrom = training.ResumeFrom,
        Attributes = training.Attributes,
        Worker = training.Worker,
    };

    private static string? Conflict(KindlingTrainerOptions options) => options switch
    {
        { HasOwnRounds: true } => "Rounds: an automatic fit chooses them",
        { Booster.HasDropout: true } =>
            "dropout: it changes earlier trees, so no round can be found to be the best",
        { Training.InitialModel: not null } => "Training.InitialModel: an automatic fit starts afresh",
        _ => OnlyForPlainBoosting(options.Training) is { } name
            ? $"Training.{name}: only plain boosting has it"
            : null,
    };

    private static string? OnlyForPlainBoosting(TrainingOptions training) => training switch
    {
        { EarlyStoppingTolerance: not 0 } => nameof(training.EarlyStoppingTolerance),
        { ShouldStop: not null } => nameof(training.ShouldStop),
        { ShouldScoreTraining: not null } => nameof(training.ShouldScoreTraining),
        { LearningRateSchedule: not null } => nameof(training.LearningRateSchedule),
        { CustomObjective: not null } => nameof(training.CustomObjective),
        { CustomMetrics: not [] } => nameof(training.CustomMetrics),
        { HasOwnCheckpointInterval: true } => nameof(training.CheckpointInterval),
        _ => null,
    };

    [LoggerMessage(101, LogLevel.Information, "Tried {Finished} of {Total} candidates. The best {Metric} is {Score}.")]
    private static partial void Tried(ILogger logger, int finished, int total, string metric, double score);

    /// <summary>The search has no rounds of the model to tell of, so it goes to the log.</summary>
    private sealed class Reporter(TrainingOptions training) : IProgress<FitProgress>
    {
        public void Report(FitProgress value)
        {
            if (value.Stage == FitStage.Refitting)
            {
                training.Progress?.Report(new TrainingProgress(value.Finished - 1, value.Total, []));
            }
            else if (value.Finished > 0 && training.Logger is { } logger)
            {
                Tried(logger, value.Finished, value.Total, value.Metric, value.BestScore);
            }
        }
    }
}
