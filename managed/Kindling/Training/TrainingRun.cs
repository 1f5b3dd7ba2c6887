using Kindling.Models;

namespace Kindling;

/// <summary>The loop of rounds, with its checkpoints and its choice of the best model.</summary>
internal sealed class TrainingRun(TrainingPlan plan, Trainer trainer, Scoreboard board)
{
    // Null while the trees' weights are those of the best round, as they always are without dropout.
    // A model that was cut back to its best round records none, since its trees still have them.
    private float[]? _bestWeights = plan.Checkpoint?.BestWeights()
        ?? (plan.HasDropout && board.Best is not null ? trainer.Weights() : null);

    public static Booster Run(DMatrix data, TrainingPlan plan, CancellationToken cancellation)
    {
        var board = new Scoreboard(plan, plan.Training.Validation.Select(set => set.Name));
        WarnOfRounding(data, plan);
        TrainingRun? run = null;
        Trainer? trainer = null;
        try
        {
            ValidationSet[] unrecorded =
                plan.Training.ShouldScoreTraining is null ? [] : [new(Scoreboard.TrainingSet, data)];
            trainer = new Trainer(plan, data, [.. plan.Training.Validation, .. unrecorded], cancellation);
            run = new TrainingRun(plan, trainer, board);
            run.Boost(cancellation);
            return run.Finish();
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            throw new TrainingCanceledException(run?.Finish(), cancellation);
        }
        catch (Exception error) when (plan.Training.Worker is { } worker)
        {
            // To dispose of the trainer aborts NCCL, which may wait until the other workers have stopped too.
            worker.Abort(error.Message);
            throw;
        }
        finally
        {
            trainer?.Dispose();
        }
    }

    public static void WarnOfRounding(DMatrix data, TrainingPlan plan)
    {
        if (plan.Training.Logger is { } logger && !plan.IsContinued)
        {
            string[] rounded = data.Survey(CancellationToken.None).RoundedColumns;
            Array.ForEach([.. rounded.Intersect(plan.Start.Features.Names ?? [])], logger.RoundedIntegers);
        }
    }

    private void Boost(CancellationToken cancellation)
    {
        // A path that cannot be written is found now, not after hours.
        SaveCheckpoint(onlyIfAbsent: true);
        int recordedSets = plan.Training.Validation.Count;
        while (!board.IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            trainer.Boost();
            board.Record(trainer.Score(..recordedSets));
            if (plan.HasDropout && board.Best?.Round == trainer.Rounds - 1)
            {
                _bestWeights = trainer.Weights();
            }

            if (trainer.Rounds % plan.Training.CheckpointInterval == 0)
            {
                SaveCheckpoint();
            }

            bool scoresTraining = plan.Training.ShouldScoreTraining?.Invoke(trainer.Rounds - 1) ?? false;
            board.Report(scoresTraining ? trainer.Score(recordedSets..) : []);
        }
    }

    private Booster Finish()
    {
        SaveCheckpoint();
        return board.Best is (int round, double score)
            ? trainer.Finish(Snapshot(round + 1).WithBest(round, score), _bestWeights)
            : trainer.Finish(Snapshot(trainer.Rounds), weights: null);
    }

    private Model Snapshot(int rounds) => trainer.Snapshot(rounds).WithHistory(board.History);

    private void SaveCheckpoint(bool onlyIfAbsent = false)
    {
        if (plan.Training.CheckpointPath is { } path && !(onlyIfAbsent && File.Exists(path)))
        {
            ModelFile.Save(Snapshot(trainer.Rounds).WithBestWeights(_bestWeights), path);
        }
    }
}
