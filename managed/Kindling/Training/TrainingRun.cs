using Kindling.Models;

namespace Kindling;

/// <summary>The loop of rounds, with its checkpoints and its choice of the best model.</summary>
internal sealed class TrainingRun(TrainingPlan plan, Trainer trainer, Scoreboard board, string columns)
{
    private readonly CheckpointWriter? _checkpoints =
        plan.Training.CheckpointPath is { } path ? new(path, plan.Training, TimeProvider.System) : null;

    // Null while the trees' weights are those of the best round, as they always are without dropout.
    // A model that was cut back to its best round records none, since its trees still have them.
    private float[]? _bestWeights = board.Best is null
        ? null
        : plan.Checkpoint?.BestWeights() ?? (plan.Options.HasDropout ? trainer.Weights() : null);

    public static Booster Run(DMatrix data, TrainingPlan plan, CancellationToken cancellation)
    {
        // This checks the options of early stopping, before the rows are binned.
        Scoreboard board = plan.NewScoreboard(carriesOn: false);
        TrainingRun? run = null;
        Trainer? trainer = null;
        try
        {
            ValidationSet[] unrecorded =
                plan.Training.ShouldScoreTraining is null ? [] : [new(Scoreboard.TrainingSet, data)];
            trainer = new Trainer(plan, data, [.. plan.Training.Validation, .. unrecorded], cancellation);
            string columns = RunRecord.Digest(plan.Training.ColumnChoices ?? data.FeatureNames ?? []);
            if (plan.Checkpoint is { } earlier)
            {
                board = new Resumption(plan, earlier).Check(trainer, columns);
            }

            run = new TrainingRun(plan, trainer, board, columns);
            run.Boost(cancellation);
            run.SaveCheckpoint(isFinished: true);
            return run.Finish();
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            run?.SaveIfAdvanced();
            throw new TrainingCanceledException(run?.Finish(), cancellation);
        }
        catch (Exception error)
        {
            // To dispose of the trainer aborts NCCL, which may wait until the other workers have stopped too.
            plan.Training.Worker?.Abort(error.Message);
            run?.SaveIfBehind();
            throw;
        }
        finally
        {
            trainer?.Dispose();
        }
    }

    private void Boost(CancellationToken cancellation)
    {
        int recordedSets = plan.Training.Validation.Count;
        while (!board.IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            trainer.Boost();
            board.Record(trainer.Score(..recordedSets));
            if (plan.Options.HasDropout && board.Best?.Round == trainer.Rounds - 1)
            {
                _bestWeights = trainer.Weights();
            }

            if (_checkpoints?.IsDue(trainer.Rounds) == true)
            {
                SaveCheckpoint(isFinished: false);
            }

            bool scoresTraining = plan.Training.ShouldScoreTraining?.Invoke(trainer.Rounds - 1) ?? false;
            board.Report(scoresTraining ? trainer.Score(recordedSets..) : []);
        }
    }

    private Booster Finish() => board.Best is (int round, double score)
        ? trainer.Finish(Snapshot(round + 1).WithBest(round, score), _bestWeights)
        : trainer.Finish(Snapshot(trainer.Rounds), weights: null);

    private Model Snapshot(int rounds) => trainer.Snapshot(rounds).WithHistory(board.History);

    private void SaveCheckpoint(bool isFinished) => _checkpoints?.Save(
        new RunRecord(plan.EndRound, isFinished, columns),
        () => Snapshot(trainer.Rounds).WithBestWeights(_bestWeights));

    private void SaveIfAdvanced()
    {
        if (trainer.Rounds > plan.Start.RoundCount)
        {
            SaveCheckpoint(isFinished: false);
        }
    }

    /// <summary>After a failure, makes up for the checkpoints that were skipped, if the last round is whole.</summary>
    private void SaveIfBehind()
    {
        if (_checkpoints is { IsBehind: true } && board.NextRound == trainer.Rounds)
        {
            SaveCheckpoint(isFinished: false);
        }
    }
}
