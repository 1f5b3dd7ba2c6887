using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

/// <summary>So many rounds of boosting.</summary>
/// <param name="setup">The rows and the files.</param>
/// <param name="rounds">In all, with those of <paramref name="resumed"/>.</param>
/// <param name="resumed">A model to continue.</param>
internal sealed class PlainTraining(TrainingSetup setup, int rounds, Booster? resumed) : ILocalTraining
{
    public const string TrainingName = "train";
    public const string ValidationName = AutomaticOptions.ValidationName;

    private const int RoundsPerBarScore = 10;

    private RoundProgress? _shown;

    public required string[] ColumnChoices { get; init; }

    /// <summary>Whether the model is to keep the scores of the training rows.</summary>
    public required bool KeepsTrainingScores { get; init; }

    /// <summary>Whether the run is timed, and so scores nothing only to show it.</summary>
    public required bool IsTimed { get; init; }

    public bool HasWork => _shown?.Rounds > 0;

    public TrainingProgress? Scored => _shown?.Scored;

    public Booster Run(CancellationToken cancellationToken)
    {
        ValidationSet[] sets = [.. SetsToScore()];
        int checkpointedRounds = 0;
        var training = new TrainingOptions
        {
            Validation = sets,
            EarlyStoppingRounds = setup.EarlyStopping,
            ShouldScoreTraining = IsTimed || sets is [{ Name: TrainingName }, ..]
                ? null
                : ShownRounds(isBarOfTraining: setup is { Terminal.IsInteractive: true, Worker: null } && sets is []),
            CheckpointPath = setup.Paths?.Checkpoint,
            CheckpointSaved = saved => checkpointedRounds = saved,
            ResumeFrom = setup.Paths?.Resume,
            ModelPath = setup.Paths?.Model,
            ColumnChoices = ColumnChoices,
            Worker = setup.Worker,
            Logger = setup.Terminal,
        };
        try
        {
            return RoundProgress.Show(setup.Terminal, progress =>
            {
                _shown = progress;
                (_, DMatrix data, _, BoosterOptions options) = setup.Data;
                return Booster.Train(data, options, rounds, training with { Progress = progress }, cancellationToken);
            });
        }
        catch (TrainingCanceledException stopped) when (setup.Paths is not null && HasWork)
        {
            using Booster finished = stopped.Booster ?? throw new OperationCanceledException(cancellationToken);
            string path = UnfinishedModel.KeepRounds(
                finished, rounds, setup.Paths, isCheckpointed: checkpointedRounds == _shown!.Rounds);
            throw UnfinishedModel.Saved(Phrases.Count(finished.Rounds, "round"), path);
        }
    }

    /// <summary>Scoring the training rows adds up to a third to a round, so it is done only to be seen.</summary>
    private Func<int, bool> ShownRounds(bool isBarOfTraining) => isBarOfTraining
        ? round => round % RoundsPerBarScore == 0 || round + 1 == rounds
        : round => RoundProgress.HasLine(round, rounds);

    /// <summary>The held-out rows come last, since early stopping watches the last set.</summary>
    private IEnumerable<ValidationSet> SetsToScore()
    {
        // A history of held-out scores can only carry on with the sets that it has.
        IReadOnlyList<MetricHistory> earlier = setup.Validation is null ? [] : resumed?.History ?? [];
        bool scoresTraining = earlier.Any(history => history.Set != TrainingName)
            ? earlier.Any(history => history.Set == TrainingName)
            : KeepsTrainingScores;
        if (scoresTraining)
        {
            yield return new ValidationSet(TrainingName, setup.Data.Matrix);
        }

        if (setup.Validation is not null)
        {
            yield return new ValidationSet(ValidationName, setup.Validation);
        }
    }
}
