using Kindling.Distributed;

namespace Kindling;

public sealed partial class Booster
{
    /// <summary>
    /// Trains a model. The same rows, options and seed give the same model on any machine and threads.
    /// </summary>
    /// <param name="data">The rows to fit.</param>
    /// <param name="options">
    /// The objective, and how trees grow. With no objective, text and Boolean labels train a classifier.
    /// </param>
    /// <param name="rounds">The rounds to add. Those that a resumed checkpoint has finished count among them.</param>
    /// <param name="training">Validation, early stopping, callbacks and checkpoints.</param>
    /// <param name="cancellationToken">Stops training between trees.</param>
    /// <exception cref="DataValidationException">A feature, label or weight cannot be used.</exception>
    /// <exception cref="ArgumentException">
    /// An option is out of range or does not suit the data, or the checkpoint to resume is of another run.
    /// </exception>
    /// <exception cref="IOException">Checkpoints cannot be written, or would replace a file of value.</exception>
    /// <exception cref="TrainingCanceledException">Training was cancelled. It holds the finished rounds.</exception>
    /// <exception cref="DistributedException">Another worker failed, or the workers disagree.</exception>
    public static Booster Train(
        DMatrix data,
        BoosterOptions options,
        int rounds,
        TrainingOptions? training = null,
        CancellationToken cancellationToken = default) =>
        training?.Worker is not null
            ? DistributedRun.Run(data, options, rounds, training, cancellationToken)
            : TrainingRun.Run(
                data,
                new TrainingPlan(data, options, rounds, training ?? new(), cancellationToken),
                cancellationToken);

    /// <summary>Trains once for each fold of the rows, and scores each model on the fold that it did not see.</summary>
    /// <param name="data">The rows to deal into folds.</param>
    /// <param name="options">The objective, and how trees grow.</param>
    /// <param name="rounds">The most rounds to train.</param>
    /// <param name="folds">How rows are dealt: by default, at random into five folds.</param>
    /// <param name="training">
    /// Early stopping and callbacks, which see mean scores. No validation sets or checkpoints.
    /// </param>
    /// <param name="cancellationToken">Stops training between trees.</param>
    /// <exception cref="DataValidationException">A feature, label or weight cannot be used.</exception>
    /// <exception cref="ArgumentException">An option is out of range, or does not suit the data.</exception>
    public static CrossValidationResult CrossValidate(
        DMatrix data,
        BoosterOptions options,
        int rounds,
        CrossValidationOptions? folds = null,
        TrainingOptions? training = null,
        CancellationToken cancellationToken = default)
    {
        training ??= new TrainingOptions();
        if (training is not { Validation: [], CheckpointPath: null, ResumeFrom: null, Worker: null })
        {
            throw new ArgumentException(
                "Cross-validation makes its own validation sets, and has no checkpoints or workers.", nameof(training));
        }

        var plan = new TrainingPlan(data, options, rounds, training, cancellationToken);

        // The folds are cut from rows that have all the targets that an earlier model needs.
        using DMatrix? matched = plan.IsContinued ? data.As(plan.Start) : null;
        return CrossValidation.Run(matched ?? data, plan, folds ?? new(), cancellationToken);
    }
}
