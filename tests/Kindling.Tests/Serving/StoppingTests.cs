using Kindling.Tests.Support;

namespace Kindling.Tests.Serving;

/// <summary>Long work comes in parts, between which it can stop.</summary>
public sealed class StoppingTests
{
    [Fact]
    public void CostlyPredictionsComeInSmallBatchesOfTheSameNumbers()
    {
        using DMatrix data = Toy.Make(3000).Dense();
        using Booster model = Booster.Train(data, new() { MaxDepth = 10, LearningRate = 0.01 }, 100);
        var options = new PredictionOptions { Kind = PredictionKind.Contributions, Threads = 1 };

        float[][] batches = [.. model.PredictBatches(data, options)];

        Assert.InRange(batches[0].Length / model.GetPredictionWidth(options), 32, 1000);
        Assert.Equal(model.Predict(data, options), batches.SelectMany(batch => batch));
        Assert.Single(model.PredictBatches(data));
    }

    [Fact]
    public void CrossValidationThatIsCancelledDealsNoFolds()
    {
        using DMatrix data = Toy.Make(10).Dense();

        // To deal them would show that there are too few rows.
        Assert.Throws<TrainingCanceledException>(() =>
            Booster.CrossValidate(data, Fit.Small, 1, new() { Folds = 11 }, null, new CancellationToken(true)));
    }

    [Fact]
    public void EvaluatingStopsAtTheNextBatch()
    {
        using Booster model = Toy.Make().Dense().Train();
        using var source = new CancellationTokenSource();
        int? read = null;
        using var data = DMatrix.FromBatches(Toy.Make().Batches(10).Select(batch =>
        {
            if (++read == 3)
            {
                source.Cancel();
            }

            return batch;
        }));
        Assert.Equal(model.Evaluate(data), model.Evaluate(data, cancellationToken: source.Token));
        read = 0;

        Assert.Throws<OperationCanceledException>(() => model.Evaluate(data, cancellationToken: source.Token));

        Assert.Equal(3, read);
    }
}
