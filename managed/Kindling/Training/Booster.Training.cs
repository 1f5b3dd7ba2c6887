using Kindling.Distributed;

namespace Kindling;

public sealed partial class Booster
{
    /// <summary>What an automatic fit chose for it, and its held-out score; null for any other model.</summary>
    public FitReport? FitReport => field ??= FitRecord.Of(_model) is { IsFinished: true } fit ? fit.Report : null;

    /// <summary>
    /// Fits a model automatically: Kindling chooses the rounds, and every parameter that is not set, on rows that it
    /// holds out. The same rows, options and seed give the same model on any machine and threads.
    /// </summary>
    /// <param name="data">The rows to fit.</param>
    /// <param name="options">
    /// Parameters that must hold, such as the objective or constraints. With no objective, text and Boolean labels
    /// train a classifier.
    /// </param>
    /// <param name="fit">The effort, which rows to hold out, progress and checkpoints.</param>
    /// <param name="cancellationToken">Stops the fit between trees.</param>
    /// <exception cref="DataValidationException">
    /// A feature, label, weight or time cannot be used, or the rows are too few to hold any out.
    /// </exception>
    /// <exception cref="ArgumentException">
    /// An option is out of range or does not suit the data, or the checkpoint to resume is of another fit.
    /// </exception>
    /// <exception cref="IOException">Checkpoints cannot be written, or would replace a file of value.</exception>
    /// <exception cref="TrainingCanceledException">
    /// The fit was cancelled. Its model, once saved, can be resumed.
    /// </exception>
    /// <exception cref="DistributedException">Another worker failed, or the workers disagree.</exception>
    public static Booster Train(
        DMatrix data,
        BoosterOptions? options = null,
        AutomaticOptions? fit = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        (options, fit) = (options ?? new(), fit ?? new());
        return fit.Worker is null
            ? AutomaticFit.Run(data, options, fit, cancellationToken)
            : DistributedRun.Run(data, options, fit, cancellationToken);
    }

    /// <summary>
    /// Trains so many rounds of plain boosting. The same rows, options and seed give the same model on any machine
    /// and threads.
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
