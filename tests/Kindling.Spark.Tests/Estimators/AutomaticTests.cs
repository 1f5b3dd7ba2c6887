using Apache.Arrow;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

/// <summary>With an effort, the estimators give the automatic fit of one process.</summary>
public sealed class AutomaticTests : EstimatorTest
{
    private static readonly string[] Mixed = ["f1", "f2", "f3", "town"];
    private static readonly AutomaticOptions Quick = new() { Effort = Effort.Quick };
    private static readonly RecordBatch Few = Table.Where(row => row < 240);

    private LocalFrame Small => field ??= Spark.CreateFrame(Few);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ARegressorKeepsItsWeightsOffsetsAndParameters(int workers)
    {
        RegressorModel model = NewAutomatic().SetWeightCol("weight").SetBaseMarginCol("margin").SetSeed(4)
            .SetMonotoneConstraints(1, 0, 0, 0).SetMaxDepth(3).SetNumWorkers(workers).Fit(Small);

        using DMatrix data = Read(Placed(), "y_real", new() { Weight = "weight", BaseMargins = ["margin"] });
        var options = new BoosterOptions
        {
            Objective = Objective.SquaredError,
            Seed = 4,
            MonotoneConstraints = [1, 0, 0, 0],
            MaxDepth = 3,
        };
        AssertSame(Booster.Train(data, options, Quick), model.Booster);
        Assert.True(model.FitReport!.Score < model.FitReport.ConstantScore);
        Assert.Empty(model.History);
    }

    [Theory]
    [InlineData("grade", Objective.Softprob)]
    [InlineData("y_binary", Objective.BinaryLogistic)]
    public void AClassifierIsThatOfOneProcess(string label, Objective objective)
    {
        ClassifierModel model = new Classifier().SetFeaturesCols(Mixed).SetLabelCol(label).Set("effort", "quick")
            .SetNumWorkers(2).Fit(Small);

        using DMatrix data = Read(Placed(), label);
        AssertSame(Booster.Train(data, new() { Objective = objective }, Quick), model.Booster);
        Assert.Equal(Few.Length, model.Transform(Small).Texts("prediction").Length);
    }

    [Fact]
    public void ARankerHoldsOutWholeQueries()
    {
        RankerModel model = new Ranker().SetFeaturesCols(Mixed).SetLabelCol("y_class").SetGroupCol("qid")
            .SetEffort(Effort.Quick).SetNumWorkers(2).Fit(Small);

        using DMatrix data = Read(Placed(), "y_class", new() { Group = "qid" });
        AssertSame(Booster.Train(data, new() { Objective = Objective.RankNdcg }, Quick), model.Booster);
        Assert.Equal(HoldOutKind.Groups, model.FitReport!.HeldOutBy);
    }

    [Fact]
    public void ItChoosesOnTheValidationRowsWithTheGivenPatience()
    {
        RegressorModel model =
            NewAutomatic().SetValidationIndicatorCol("held").SetEarlyStoppingRounds(2).SetNumWorkers(2).Fit(Small);

        RecordBatch rows = Placed();
        double[] held = rows.Numbers("held");
        using DMatrix data = Read(rows.Where(row => held[row] == 0), "y_real");
        using DMatrix validation = Read(rows.Where(row => held[row] == 1), "y_real");
        AssertSame(Local(data, Quick with { Validation = validation, EarlyStoppingRounds = 2 }), model.Booster);
        Assert.Equal((HoldOutKind.Validation, 60), (model.FitReport!.HeldOutBy, model.FitReport.HeldOutRows));
    }

    [Fact]
    public void KeptPartitionsGiveTheFitOfTheFramesOwnOrderThoughOneIsEmpty()
    {
        double[] days = [.. Enumerable.Range(0, Few.Length).Select(row => row * 7.0 % 30)];
        var dates = new Date32Array.Builder().AppendRange(days.Select(DateTime.UnixEpoch.AddDays)).Build();
        RecordBatch dated = Few.With(("day", dates));
        LocalFrame parted =
            Spark.CreateFrame(dated.Where(_ => false), dated.Where(row => row < 50), dated.Where(row => row >= 50));
        Regressor regressor = NewAutomatic().SetKeepPartitions(true).SetEarlyStoppingRounds(5);
        AutomaticOptions fit = Quick with { EarlyStoppingRounds = 5 };
        using DMatrix data = Read(Few, "y_real");

        AssertSame(Local(data, fit), regressor.Fit(parted).Booster);

        RegressorModel model = regressor.SetTimeCol("day").Fit(parted);
        AssertSame(Local(data, fit with { Times = days }), model.Booster);
        Assert.Equal(HoldOutKind.Time, model.FitReport!.HeldOutBy);
    }

    [Fact]
    public void TheEffortAndTheReportSurviveSavingAndAGridTriesEfforts()
    {
        NewAutomatic().Save(Spark, "estimator");
        Regressor regressor = Regressor.Load(Spark, "estimator");
        Assert.Equal("quick", regressor.Parameters["effort"]);

        IReadOnlyList<ParamMap> grid = new ParamGridBuilder().AddGrid(regressor, "effort", Effort.Quick).Build();
        var model = (RegressorModel)new TrainValidationSplit().SetEstimator(regressor.SetEffort(null))
            .SetEstimatorParamMaps(grid).SetEvaluator(NewRmse()).Fit(Small).BestModel;
        model.Save(Spark, "model");
        RegressorModel loaded = RegressorModel.Load(Spark, "model");

        Assert.Equal(Effort.Quick, loaded.FitReport!.Effort);
        Assert.Equivalent(model.FitReport, loaded.FitReport, strict: true);
        Assert.Equal("quick", loaded.TrainingParameters["effort"]);
        Assert.Equal(model.Transform(Small).Numbers("prediction"), loaded.Transform(Small).Numbers("prediction"));
    }

    [Fact]
    public void OneVsRestFitsEachClassAutomatically()
    {
        Classifier classifier = new Classifier().SetFeaturesCol("vector").SetLabelCol("grade").SetEffort(Effort.Quick);
        OneVsRestModel model = new OneVsRest().SetClassifier(classifier).Fit(Small);

        Assert.All(model.Models, one => Assert.Equal("logloss", ((ClassifierModel)one).FitReport!.Metric));
    }

    [Fact]
    public void PlainRoundsOnTopOfAnAutomaticFitEndItsReport()
    {
        Booster first = NewAutomatic().Fit(Small).Booster;
        RegressorModel model = NewAutomatic().SetEffort(null).SetNumRound(2).SetInitialModel(first).Fit(Small);

        Assert.Equal((first.Rounds + 2, null), (model.Booster.Rounds, model.FitReport));
    }

    [Fact]
    public void WithoutAnEffortBoostingIsPlain()
    {
        RegressorModel model = NewAutomatic().SetEffort(null).Fit(Small);

        Assert.Equal((100, null), (model.Booster.Rounds, model.FitReport));
    }

    [Theory]
    [InlineData(Effort.Quick, "quick")]
    [InlineData(Effort.Normal, "normal")]
    [InlineData(Effort.Best, "best")]
    public void EachEffortReachesTheWorkersUnderItsName(Effort effort, string name)
    {
        Regressor regressor = NewAutomatic().SetEffort(effort);
        Assert.Equal(name, regressor.Get("effort"));

        // No worker starts for a frame without rows.
        Assert.Throws<DataValidationException>(() => regressor.Fit(Spark.CreateFrame(Few.Where(_ => false))));
        Assert.Equal(effort, ((TrainTask)WorkerTask.FromJson(Spark.Jobs.Single().Task.ToJson())).Effort);
    }

    [Fact]
    public void WhatAnAutomaticFitCannotDoFailsBeforeAnyJob()
    {
        Booster earlier = NewRegressor().SetFeaturesCols(Mixed).Fit(Small).Booster;
        Regressor tuned = NewAutomatic();
        CrossValidator tuner = new CrossValidator().SetEstimator(tuned).SetEvaluator(NewRmse())
            .SetEstimatorParamMaps(new ParamGridBuilder().AddGrid(tuned, "n_estimators", 5).Build());

        AssertRefused("effort is 'most'", () => NewAutomatic().Set("effort", "most"));
        AssertRefused("no parameter 'effort'", () => new RandomForestRegressor().Set("effort", "quick"));
        AssertRefused("effort cannot go with numRound", () => NewAutomatic().SetNumRound(100).Fit(Small));
        AssertRefused("effort cannot go with numRound", () => tuner.Fit(Small));
        AssertRefused("an initial model", () => NewAutomatic().SetInitialModel(earlier).Fit(Small));
        AssertRefused("dropout", () => NewAutomatic().SetRateDrop(0.1).Fit(Small));
        AssertRefused("timeCol needs effort", () => NewRegressor().SetTimeCol("f1").Fit(Small));
        AssertRefused("'town' is string, but timeCol", () => NewAutomatic().SetTimeCol("town").Fit(Small));
        AssertRefused("so set one", () => NewAutomatic().SetTimeCol("f1").SetValidationIndicatorCol("held").Fit(Small));
    }

    [Fact]
    public void RowsThatCannotBeHeldOutAreTheCauseOfTheFailure()
    {
        LocalFrame frame = Spark.CreateFrame(Few.With(
            ("held", new bool[Few.Length]),
            ("day", Enumerable.Range(0, Few.Length).Select(row => row == 9 ? double.NaN : row))));
        string Cause(Regressor regressor, LocalFrame rows) => Jobs.Cause(() => regressor.SetNumWorkers(2).Fit(rows));

        Assert.Contains("true in no row", Cause(NewAutomatic().SetValidationIndicatorCol("held"), frame));
        Assert.Contains("'day': A time is null", Cause(NewAutomatic().SetTimeCol("day"), frame));
        Assert.Contains("too few", Cause(NewAutomatic(), Spark.CreateFrame(Few.Where(row => row < 3))));
    }

    private static Regressor NewAutomatic() =>
        new Regressor().SetFeaturesCols(Mixed).SetLabelCol("y_real").SetEffort(Effort.Quick);

    private static DMatrix Read(RecordBatch rows, string label, ArrowColumns? parts = null) =>
        DMatrix.FromArrow([rows], (parts ?? new()) with { Features = Mixed, Labels = [label] });

    private static Booster Local(DMatrix data, AutomaticOptions fit) =>
        Booster.Train(data, new() { Objective = Objective.SquaredError }, fit);

    private static void AssertSame(Booster local, Booster fromSpark)
    {
        using (local)
        {
            Assert.Equal(local.ToBytes(), fromSpark.ToBytes());
        }
    }

    /// <summary>The rows of the last job, in the order that the workers had them, which sampling follows.</summary>
    private RecordBatch Placed()
    {
        JointJob job = Spark.Jobs.Last();
        return Columns.Table(
            job.Columns.Zip(Small.Place(job with { Workers = 1 })[0].Arrays, (name, array) => (name, (object)array)));
    }
}
