namespace Kindling;

/// <summary>Trains a model for each fold, all in step, so that early stopping can follow their mean.</summary>
internal static class CrossValidation
{
    private const string TrainingSet = Scoreboard.TrainingSet;
    private const string HeldOutSet = "test";

    public static CrossValidationResult Run(
        DMatrix data, TrainingPlan plan, CrossValidationOptions options, CancellationToken cancellation)
    {
        var board = new Scoreboard(plan, [TrainingSet, HeldOutSet]);
        int[] rowFolds = Folds.Assign(data, plan.Start.Schema, options, cancellation);
        ThreadShare share = ThreadShare.For(options.Folds, plan, data);
        TrainingPlan shared = plan.WithThreads(share.Each);
        using var folds = new SideBySide<double[]>(
            Enumerable.Range(0, options.Folds).Select(fold => Steps(data, shared, rowFolds, fold, cancellation)),
            share.AtOnce);
        folds.Next(); // Bad data is refused even if there are no rounds.

        List<double[]> deviations = [];
        while (!board.IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            (double Mean, double Deviation)[] scores = Boost(folds);
            deviations.Add(Array.ConvertAll(scores, score => score.Deviation));
            board.Record(Array.ConvertAll(scores, score => score.Mean));
            board.Report();
        }

        return new CrossValidationResult(
            [.. board.History.Select((series, index) =>
                new CrossValidationHistory(
                    series.Set, series.Metric, series.Values, [.. deviations.Select(round => round[index])]))],
            board.Best?.Round,
            rowFolds);
    }

    // A metric may be undefined in a fold, as AUC is without both classes. That fold is left out of its mean.
    private static (double Mean, double Deviation) Summarize(IEnumerable<double> scores)
    {
        double[] defined = [.. scores.Where(score => !double.IsNaN(score)).DefaultIfEmpty(double.NaN)];
        double mean = defined.Average();
        return (mean, Math.Sqrt(defined.Average(score => (score - mean) * (score - mean))));
    }

    /// <summary>One step sets a fold up. Then one boosts and one gives the scores, for each round.</summary>
    private static IEnumerable<double[]> Steps(
        DMatrix data, TrainingPlan plan, int[] rowFolds, int fold, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (int[] trainingRows, int[] heldOutRows) = Split(rowFolds, fold);

        // Training rows are read only to bin them, but held-out rows are read in every round.
        using DMatrix training = data.Take(trainingRows, hold: false);
        cancellation.ThrowIfCancellationRequested();
        using DMatrix heldOut = data.Take(heldOutRows, hold: true);
        using Trainer trainer = NewTrainer();
        yield return [];

        while (trainer.Rounds < plan.EndRound)
        {
            trainer.Boost();
            yield return [];
            yield return trainer.Score(..);
        }

        Trainer NewTrainer()
        {
            try
            {
                ValidationSet[] sets = [new(TrainingSet, training), new(HeldOutSet, heldOut)];
                return new Trainer(plan.ForFold(training, cancellation), training, sets, cancellation);
            }
            catch (DataValidationException error) when (error.Row is { } row)
            {
                throw new DataValidationException(
                    error.Reason, (error.Set == HeldOutSet ? heldOutRows : trainingRows)[row], error.Column);
            }
        }
    }

    private static (int[] Training, int[] HeldOut) Split(int[] rowFolds, int fold)
    {
        ILookup<bool, int> rows = Enumerable.Range(0, rowFolds.Length).ToLookup(row => rowFolds[row] == fold);
        return ([.. rows[false]], [.. rows[true]]);
    }

    private static (double Mean, double Deviation)[] Boost(SideBySide<double[]> folds)
    {
        folds.Next();
        double[][] scores = folds.Next();
        return
        [
            .. Enumerable.Range(0, scores[0].Length).Select(series => Summarize(scores.Select(fold => fold[series]))),
        ];
    }
}
