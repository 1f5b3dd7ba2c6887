using Kindling.Models;
using Kindling.Testing;
using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

public sealed class TrainingLoopTests : IDisposable
{
    private static readonly Toy Rows = Toy.Make(150);
    private static readonly BoosterOptions Overfitting =
        Fit.Small with { MaxDepth = 6, LearningRate = 0.6, Subsample = 0.8 };

    private readonly DMatrix _data = Rows.Dense();
    private readonly DMatrix _heldOut = Toy.Make(150, seed: 2).Dense();
    private readonly string _checkpoint = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());

    private TrainingOptions Watched => new() { Validation = [new("train", _data), new("test", _heldOut)] };

    public void Dispose()
    {
        _data.Dispose();
        _heldOut.Dispose();
        File.Delete(_checkpoint);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void EarlyStoppingKeepsTheBestModelThroughSavingAndLoading(double dropRate)
    {
        BoosterOptions options = Overfitting with { DropRate = dropRate };
        using Booster trained = Booster.Train(_data, options, 200, Watched with { EarlyStoppingRounds = 4 });
        using Booster booster = trained.Reload();
        List<double> scores = [.. booster.History[^1].Values];
        int best = scores.IndexOf(scores.Min());
        using Booster plain = Booster.Train(_data, options, best + 1);

        Assert.Equal(
            (best, scores[best], best + 1, best + 5),
            (booster.BestIteration, booster.BestScore, booster.Rounds, scores.Count));
        Assert.Equal(plain.Predict(_heldOut), booster.Predict(_heldOut));
        Assert.Equal(trained.Predict(_heldOut), booster.Predict(_heldOut));
    }

    [Fact]
    public void EarlyStoppingFollowsTheLastMetricsDirectionAndPassesOverNaN()
    {
        var scores = new Queue<double>([double.NaN, 1, 3, 3.05, double.NaN, 9]);
        var training = new TrainingOptions
        {
            Validation = [new("test", _heldOut)],
            CustomMetrics = [new("mine", (_, _) => scores.Dequeue(), HigherIsBetter: true)],
            EarlyStoppingRounds = 2,
            EarlyStoppingTolerance = 0.1,
        };

        using Booster trained = Booster.Train(_data, Fit.Small, 50, training);
        using Booster booster = trained.Reload();

        Assert.Equal(2, booster.BestIteration);
        Assert.Equal([double.NaN, 1, 3, 3.05, double.NaN], booster.History[^1].Values);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(0, -2)]
    [InlineData(0.3, 2)]
    [InlineData(0.3, -2)]
    public void ResumingGivesTheBytesOfAnUnbrokenRun(double dropRate, int crashAt)
    {
        BoosterOptions options = Overfitting with { DropRate = dropRate, ColumnSampleByNode = 0.7 };
        TrainingOptions training =
            Watched with { EarlyStoppingRounds = 6, LearningRateSchedule = round => 0.6 + (0.01 * round) };
        Booster unbroken = Booster.Train(_data, options, 100, training);

        // A negative round counts from the end, which is after the best round.
        int round = crashAt >= 0 ? crashAt : unbroken.History[0].Values.Count + crashAt;
        Assert.Throws<TimeoutException>(() => Booster.Train(_data, options, 100, training with
        {
            CheckpointPath = _checkpoint,
            CheckpointInterval = 2,
            ShouldStop = progress => progress.Round == round ? throw new TimeoutException() : false,
        }));

        Assert.Equal(
            unbroken.File(),
            Booster.Train(_data, options with { Threads = 2 }, 100, training with { ResumeFrom = _checkpoint }).File());
    }

    [Fact]
    public void ACheckpointOfAnotherRunIsRefused()
    {
        Booster.Train(_data, Fit.Small, 4, Watched with { CheckpointPath = _checkpoint }).Dispose();
        string Error(BoosterOptions options, int rounds, TrainingOptions training) => Assert.Throws<ArgumentException>(
            () => Booster.Train(_data, options, rounds, training with { ResumeFrom = _checkpoint })).Message;

        Assert.Contains("scored train rmse, test rmse, but this one scores nothing", Error(Fit.Small, 9, new()));
        Assert.Contains("has 4 rounds", Error(Fit.Small, 3, Watched));
        Assert.Contains(
            "has reg:squarederror", Error(Fit.Small with { Objective = Objective.AbsoluteError }, 9, Watched));
    }

    [Fact]
    public void ContinuingIsLikeTrainingForLonger()
    {
        using Booster first = Booster.Train(_data, Overfitting, 3);

        Assert.Equal(
            Booster.Train(_data, Overfitting, 7).File(),
            Booster.Train(_data, Overfitting, 4, new() { InitialModel = first }).File());
        Assert.Equal(3, first.Rounds);
    }

    [Theory]
    [InlineData("objective=multi:softprob", "num_class=2", "num_class=3")]
    [InlineData("objective=reg:quantileerror", "quantile_alpha=[0.2,0.8]", "quantile_alpha=[0.2,0.5,0.8]")]
    public void ContinuingWithAnotherNumberOfOutputsIsRefused(string objective, string before, string after)
    {
        using DMatrix data = Rows.Relabel(label => label > 1 ? 1 : 0).Dense();
        using Booster first = Booster.Train(data, BoosterOptions.Parse([objective, before]), 1);

        ArgumentException error = Assert.Throws<ArgumentException>(
            () => Booster.Train(data, BoosterOptions.Parse([objective, after]), 1, new() { InitialModel = first }));

        Assert.Contains("is 3, but the earlier model has 2", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AModelWithTooFewBaseScoresNeverReachesTheLibrary()
    {
        using Booster booster = Booster.Train(_data, Fit.Small, 1);

        Assert.Throws<ArgumentOutOfRangeException>(
            () => NativeModel.Create(booster.Model with { BaseScores = [] }, default));
    }

    [Theory]
    [InlineData("binary:logistic", "scale_pos_weight=3")]
    [InlineData("reg:pseudohubererror", "huber_slope=2")]
    [InlineData("reg:tweedie", "tweedie_variance_power=1.2")]
    [InlineData("count:poisson", "max_delta_step=0.2")]
    [InlineData("survival:aft", "aft_loss_distribution=extreme aft_loss_distribution_scale=0.7")]
    [InlineData("rank:ndcg", "lambdarank_pair_method=mean lambdarank_num_pair_per_sample=2 ndcg_exp_gain=0")]
    [InlineData("rank:ndcg", "lambdarank_normalization=0 lambdarank_score_normalization=0")]
    public void ContinuingKeepsTheObjectivesParameters(string objective, string parameters)
    {
        float[] Label(float label) => objective == "survival:aft" ? [label + 1, label + 2] : [label];
        using DMatrix data = (Rows with { Labels = [.. Rows.Labels.SelectMany(label => Label(label > 1 ? 1 : 0))] })
            .Dense(new DMatrixOptions { GroupSizes = new long[] { Rows.Labels.Length } });
        BoosterOptions plain = BoosterOptions.Parse([$"objective={objective}"]);
        BoosterOptions tuned = BoosterOptions.Parse([$"objective={objective}", .. parameters.Split(' ')]);
        using Booster first = Booster.Train(data, tuned, 2);

        Assert.Equal(
            Booster.Train(data, tuned, 4).File(), Booster.Train(data, plain, 2, new() { InitialModel = first }).File());
    }

    [Fact]
    public void AGivenParameterReplacesTheEarlierModels()
    {
        BoosterOptions huber = Fit.Small with { Objective = Objective.PseudoHuberError, HuberSlope = 2 };
        using Booster first = Booster.Train(_data, huber, 1);
        using Booster second = Booster.Train(_data, huber with { HuberSlope = 3 }, 1, new() { InitialModel = first });

        Assert.Equal(3, second.Model.Objective.Get(BoosterParameters.HuberSlope));
    }

    [Fact]
    public void ResumingADropoutModelThatStoppedEarlyChangesNothing()
    {
        BoosterOptions options = Overfitting with { DropRate = 0.3 };
        TrainingOptions training = Watched with { EarlyStoppingRounds = 5 };
        using Booster first = Booster.Train(_data, options, 100, training);
        first.Save(_checkpoint);

        using Booster second = Booster.Train(_data, options, 100, training with { ResumeFrom = _checkpoint });

        Assert.Equal(first.Predict(_heldOut), second.Predict(_heldOut));
    }

    [Fact]
    public void ACheckpointWithTooFewDropoutWeightsIsRefused()
    {
        BoosterOptions options = Overfitting with { DropRate = 0.3 };
        TrainingOptions training = Watched with { EarlyStoppingRounds = 5 };
        Booster.Train(_data, options, 100, training with { CheckpointPath = _checkpoint }).Dispose();
        ModelFile.Save(ModelFile.Load(_checkpoint).WithBestWeights([]), _checkpoint);

        ModelFormatException error = Assert.Throws<ModelFormatException>(
            () => Booster.Train(_data, options, 100, training with { ResumeFrom = _checkpoint }));

        Assert.Contains("lacks the weights", error.Message);
    }

    [Fact]
    public void CancellingKeepsTheFinishedRounds()
    {
        using var source = new CancellationTokenSource();
        double CancelDuringRoundThree(int round)
        {
            if (round == 3)
            {
                source.Cancel();
            }

            return 0.3;
        }

        TrainingOptions training =
            Watched with { LearningRateSchedule = CancelDuringRoundThree, CheckpointPath = _checkpoint };
        var canceled = Assert.Throws<TrainingCanceledException>(
            () => Booster.Train(_data, Fit.Small, 50, training, source.Token));
        string expected = Booster.Train(_data, Fit.Small, 3, Watched).File();

        Assert.Equal(expected, canceled.Booster!.File());
        Assert.Equal(expected, Booster.Load(_checkpoint).File());
        Assert.Null(Assert.Throws<TrainingCanceledException>(
            () => Booster.Train(_heldOut, Fit.Small, 50, null, source.Token)).Booster);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CancellingStopsTheFirstPassOverAStreamOfArrowBatches(bool crossValidate)
    {
        const int Batches = 10, CancelledBatch = Batches + 3;
        using var source = new CancellationTokenSource();
        int read = 0;
        using var data = DMatrix.FromBatches(
            Enumerable.Range(0, Batches).Select(index =>
            {
                if (++read == CancelledBatch)
                {
                    source.Cancel();
                }

                return Arrows.Batch(("x", Arrows.Text($"name {index}")), ("y", Arrows.Numbers(index)));
            }),
            Arrows.Labelled);

        var canceled = Assert.Throws<TrainingCanceledException>(() => crossValidate
            ? Booster.CrossValidate(data, Fit.Small, 1, cancellationToken: source.Token)
            : (object)Booster.Train(data, Fit.Small, 1, cancellationToken: source.Token));

        Assert.Equal(CancelledBatch, read);
        Assert.Null(canceled.Booster);
        using Booster booster = Booster.Train(data, Fit.Small, 1);
        Assert.Equal(Batches, booster.GetCategories(0)!.Count);
    }

    [Fact]
    public void ACallbackSeesEachRoundAndCanStop()
    {
        var seen = new Reports();

        using Booster booster = Booster.Train(
            _data, Fit.Small with { Metrics = ["mae", "rmse"] }, 50, Watched with
            {
                Progress = seen,
                ShouldStop = progress => progress.Round == 2,
            });

        Assert.Equal(3, booster.Rounds);
        Assert.Equal([(0, 50), (1, 50), (2, 50)], seen.Select(progress => (progress.Round, progress.TotalRounds)));
        Assert.Equal(
            booster.History.Select(series => new MetricScore(series.Set, series.Metric, series.Values[2])),
            seen[2].Scores);
    }

    [Fact]
    public void ACustomObjectiveAndMetricMatchTheBuiltInOnes()
    {
        static void SquaredError(ReadOnlySpan<float> margins, DMatrix data, Span<float> gradients, Span<float> hessians)
        {
            hessians.Fill(1);
            for (int index = 0; index < margins.Length; index++)
            {
                gradients[index] = margins[index] - data.Labels.Span[index];
            }
        }

        static double MeanError(ReadOnlySpan<float> predictions, DMatrix data) =>
            predictions.ToArray().Zip(data.Labels.ToArray(), (prediction, label) => Math.Abs(prediction - label))
                .Average();
        using DMatrix data =
            (Rows with { Labels = [.. Rows.Labels.SelectMany(label => new[] { label, label * label })] }).Dense();
        using Booster builtIn = Booster.Train(data, Fit.Small, 5);

        using Booster custom = Booster.Train(
            data, Fit.Small, 5, new()
            {
                CustomObjective = SquaredError,
                CustomMetrics = [new("mine", MeanError)],
                Validation = [new("all", data)],
            });

        Assert.Equal(builtIn.Predict(data), custom.Predict(data));
        Assert.Equal(builtIn.Evaluate(data, ["mae"])["mae"], custom.History[^1].Values[^1], 1e-5);
    }

    [Fact]
    public void ACustomObjectivesExceptionComesThroughUnchanged()
    {
        var failure = new ArithmeticException();

        Assert.Same(failure, Assert.Throws<ArithmeticException>(
            () => Booster.Train(_data, Fit.Small, 1, new() { CustomObjective = (_, _, _, _) => throw failure })));
    }

    [Fact]
    public void ARangeOfRoundsPredictsAsItsSlice()
    {
        var attributes = new Dictionary<string, string> { ["owner"] = "Åsa" };
        using Booster booster = Booster.Train(_data, Fit.Small, 6, Watched with { Attributes = attributes });
        using Booster slice = booster.Slice(2..^1);

        Assert.Equal(slice.Predict(_data), booster.Predict(_data, new PredictionOptions { Rounds = 2..5 }));
        Assert.Equal(["kindling_parameters", "kindling_schema", "owner"], slice.Attributes.Keys);
        Assert.Equal("Åsa", slice.Attributes["owner"]);
        Assert.Equal(booster.Parameters, slice.Parameters);
        Assert.Throws<ArgumentOutOfRangeException>(
            () => booster.Predict(_data, new PredictionOptions { Rounds = ..7 }));
    }

    [SkippableFact]
    public void TaxiFaresArePredictedAsWellAsXGBoostDoes()
    {
        Skip.If(Locations.Shared("data/taxi_small_train.csv") is null, "The shared data is absent.");
        string[] features =
        [
            "passenger_count", "trip_distance", "pickup_longitude", "pickup_latitude", "rate_code",
            "dropoff_longitude", "dropoff_latitude", "hour", "day_of_week", "is_weekend",
        ];
        DMatrix Read(string part)
        {
            CsvTable table = CsvTable.Read(Locations.Shared($"data/taxi_small_{part}.csv")!);
            return DMatrix.FromDense(
                table.Matrix(features), table.RowCount, features.Length, table.Numbers("fare_amount"));
        }

        using Booster booster = Read("train").Train(
            Fit.Small with { LearningRate = 0.05, MaxDepth = 8, Subsample = 0.8, Gamma = 1 }, 500);
        using DMatrix test = Read("test");

        Assert.InRange(booster.Evaluate(test)["rmse"], 0, 2.1);
    }

    private sealed class Reports : List<TrainingProgress>, IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => Add(value);
    }
}
