namespace Kindling;

/// <summary>Trains a model for each fold, all in step, so that early stopping can follow their mean.</summary>
internal sealed class CrossValidation : IDisposable
{
    private const string TrainingSet = Scoreboard.TrainingSet;
    private const string HeldOutSet = "test";

    private readonly List<Trainer> _trainers = [];
    private readonly List<DMatrix> _parts = [];

    public static CrossValidationResult Run(
        DMatrix data, TrainingPlan plan, CrossValidationOptions options, CancellationToken cancellation)
    {
        var board = new Scoreboard(plan, [TrainingSet, HeldOutSet]);
        int[] rowFolds = Folds.Assign(data, plan.Start.Schema, options, cancellation);
        using var folds = new CrossValidation();
        for (int fold = 0; fold < options.Folds; fold++)
        {
            cancellation.ThrowIfCancellationRequested();
            ILookup<bool, int> rows = Enumerable.Range(0, rowFolds.Length).ToLookup(row => rowFolds[row] == fold);
            folds.Add(data, plan, [.. rows[false]], [.. rows[true]], cancellation);
        }

        List<double[]> deviations = [];
        while (!board.IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            (double Mean, double Deviation)[] scores = folds.Boost();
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

    public void Dispose()
    {
        _trainers.ForEach(trainer => trainer.Dispose());
        _parts.ForEach(part => part.Dispose());
    }

    // A metric may be undefined in a fold, as AUC is without both classes. That fold is left out of its mean.
    private static (double Mean, double Deviation) Summarize(IEnumerable<double> scores)
    {
        double[] defined = [.. scores.Where(score => !double.IsNaN(score)).DefaultIfEmpty(double.NaN)];
        double mean = defined.Average();
        return (mean, Math.Sqrt(defined.Average(score => (score - mean) * (score - mean))));
    }

    private void Add(
        DMatrix data, TrainingPlan plan, int[] trainingRows, int[] heldOutRows, CancellationToken cancellation)
    {
        // Training rows are read only to bin them, but held-out rows are read in every round.
        _parts.Add(data.Take(trainingRows, hold: false));
        cancellation.ThrowIfCancellationRequested();
        _parts.Add(data.Take(heldOutRows, hold: true));
        try
        {
            ValidationSet[] sets = [new(TrainingSet, _parts[^2]), new(HeldOutSet, _parts[^1])];
            _trainers.Add(new Trainer(plan.ForFold(_parts[^2], cancellation), _parts[^2], sets, cancellation));
        }
        catch (DataValidationException error) when (error.Row is { } row)
        {
            throw new DataValidationException(
                error.Reason, (error.Set == HeldOutSet ? heldOutRows : trainingRows)[row], error.Column);
        }
    }

    private (double Mean, double Deviation)[] Boost()
    {
        _trainers.ForEach(trainer => trainer.Boost());
        double[][] scores = [.. _trainers.Select(trainer => trainer.Score(..))];
        return
        [
            .. Enumerable.Range(0, scores[0].Length).Select(series => Summarize(scores.Select(fold => fold[series]))),
        ];
    }
}
