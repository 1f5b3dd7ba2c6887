using System.Globalization;

namespace Kindling.Spark.Tests;

public sealed class BoostingTests : EstimatorTest
{
    [Fact]
    public void AClassifierKeepsTheColumnsAndAddsItsOwn()
    {
        ClassifierModel model =
            NewClassifier().SetLeafPredictionCol("leaves").SetContribPredictionCol("shap").Fit(Frame);
        LocalFrame scored = model.Transform(Frame);

        Assert.Equal([.. Frame.Names, "rawPrediction", "probability", "prediction", "leaves", "shap"], scored.Names);
        Assert.Equal(["\"top\"", "1", "low", "très bon"], model.Classes);
        Assert.Equal(
            scored.Vectors("probability").Select(row => model.Classes[ArgMax(row)]), scored.Texts("prediction"));
        foreach ((string column, PredictionKind kind) in new[]
        {
            ("probability", PredictionKind.Value), ("rawPrediction", PredictionKind.Margin),
            ("leaves", PredictionKind.Leaf), ("shap", PredictionKind.Contributions),
        })
        {
            AssertClose(Predict(model.Booster, kind), scored.Vectors(column).SelectMany(row => row));
        }

        model.SetRawPredictionCol("").SetProbabilityCol("").SetLeafPredictionCol("").Set("pred_contrib_col", null);
        Assert.Equal([.. Frame.Names, "guess"], model.SetPredictionCol("guess").Transform(Frame).Names);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-1, 1)]
    [InlineData(2, 10)]
    public void NumberedClassesArePredictedAsTheirNumbers(int low, int high)
    {
        LocalFrame frame = Spark.CreateFrame(
            Table.With(("label", Source.Numbers("y_binary").Select(label => label == 0 ? low : high))));
        ClassifierModel model = NewClassifier("label").Fit(frame);

        Assert.Equal([low, high], model.Classes.Select(name => int.Parse(name, CultureInfo.InvariantCulture)));
        Assert.Equal(
            Predict(model.Booster).Select(probability => probability > 0.5 ? (double)high : low),
            model.Transform(frame).Numbers("prediction"));
    }

    [Fact]
    public void AModelGivesItsHistoryAndImportances()
    {
        RegressorModel model = NewRegressor().SetEvalMetric("mae", "rmse").Fit(Frame);

        Assert.Equal(
            [("train", "mae"), ("train", "rmse")], model.History.Select(series => (series.Set, series.Metric)));
        Assert.Equal(NewRmse().Evaluate(model.Transform(Frame)), model.History[1].Values[2], 1e-6);
        double[] gains = model.Booster.GetImportance(ImportanceKind.TotalGain);
        AssertClose(gains.Select(gain => gain / gains.Sum()), model.FeatureImportances);
        Assert.Equal("3", model.TrainingParameters["max_depth"]);
    }

    [Fact]
    public void EarlyStoppingWatchesTheValidationRows()
    {
        RegressorModel model = NewRegressor().SetMaxDepth(8).SetEta(0.8).SetNumRound(200).SetNumWorkers(2)
            .SetValidationIndicatorCol("held").SetEarlyStoppingRounds(3).Fit(Frame);

        IReadOnlyList<double> scores = model.History.Single(series => series.Set == "validation").Values;
        Assert.Equal((model.Booster.Rounds + 3, scores.Min()), (scores.Count, scores[^4]));
        LocalFrame held = Spark.CreateFrame(Table.Where(row => row % 4 == 0));
        Assert.Equal(scores.Min(), NewRmse().Evaluate(model.Transform(held)), 1e-6);
    }

    [Fact]
    public void ContinuingGivesTheModelOfAnUnbrokenRun()
    {
        Regressor New() => NewRegressor().SetLabelCol("y_count");
        Regressor continuing = New().SetNumRound(2);
        using (Booster first = New().SetObjective(Objective.Poisson).Fit(Frame).Booster)
        {
            continuing.SetInitialModel(first);
        }

        continuing.Save(Spark, "continuing");
        Assert.Equal(
            New().SetObjective("count:poisson").SetNumRound(5).Fit(Frame).Booster.ToBytes(),
            Regressor.Load(Spark, "continuing").Fit(Frame).Booster.ToBytes());
        AssertRefused("count:poisson", () => continuing.SetObjective(Objective.Gamma).Fit(Frame));
    }

    [Fact]
    public void ContinuingTakesWhatIsNotSetFromTheInitialModel()
    {
        Regressor Tuned() => NewRegressor().SetObjective(Objective.QuantileError).SetQuantileAlpha(0.2, 0.8)
            .SetSeed(4).SetSubsample(0.5).SetMonotoneConstraints(new Dictionary<string, int> { ["f2"] = -1 });
        Regressor bare = new Regressor().SetFeaturesCols(Features).SetLabelCol("y_real").SetNumRound(2);

        RegressorModel continued = bare.SetInitialModel(Tuned().Fit(Frame).Booster).SetNumWorkers(2).Fit(Frame);

        Assert.Equal(Tuned().SetNumRound(5).Fit(Frame).Booster.ToBytes(), continued.Booster.ToBytes());
        Assert.Equal(
            ["max_depth", "monotone_constraints", "quantile_alpha", "seed", "subsample"],
            continued.Booster.Parameters.Keys);
    }

    [Fact]
    public void TheBaseMarginAndTheMissingValueApplyToTrainingAndScoring()
    {
        RegressorModel model = NewRegressor().SetBaseMarginCol("margin").SetMissing(0).Fit(Frame);

        using var data = DMatrix.FromDense(
            Source.Matrix(Features),
            Source.RowCount,
            Features.Length,
            Source.Numbers("y_real"),
            new DMatrixOptions { BaseMargins = Source.Numbers("margin"), Missing = 0 });
        using var local = Booster.Train(data, new BoosterOptions { MaxDepth = 3 }, 3);
        Assert.Equal(local.Predict(data).Select(value => (double)value), model.Transform(Frame).Numbers("prediction"));
    }

    [Fact]
    public void SeveralQuantilesArePredictedAsAnArrayAndASurvivalTimeAsANumber()
    {
        RegressorModel quantiles =
            NewRegressor().SetObjective(Objective.QuantileError).SetQuantileAlpha(0.1, 0.9).Fit(Frame);
        Assert.Equal(
            Predict(quantiles.Booster), quantiles.Transform(Frame).Vectors("prediction").SelectMany(row => row));

        LocalFrame bounded = Spark.CreateFrame(Table.With(("label", Rows(Source, ["y_lower", "y_upper"]))));
        RegressorModel times = NewRegressor().SetObjective(Objective.SurvivalAft).SetLabelCol("label").Fit(bounded);
        Assert.Equal(Predict(times.Booster), times.Transform(bounded).Numbers("prediction"));
    }

    [Fact]
    public void TheElementsOfAnArrayMayHaveNamesAndHoldCategories()
    {
        Booster booster = NewRegressor().SetFeaturesCol("array").SetFeatureNames(Features)
            .SetFeatureTypes("q", "q", "q", "q", "c", "c").Fit(Frame).Booster;

        Assert.Equal(Features, booster.FeatureNames!);
        Assert.Equal([4, 5], Enumerable.Range(0, 6).Where(booster.IsCategorical));
    }

    [Fact]
    public void AForestOfOneWholeTreeGivesEachLeafsFrequenciesOrMean()
    {
        RandomForestClassifierModel classes = new RandomForestClassifier()
            .SetFeaturesCols(Features).SetLabelCol("grade").SetLeafPredictionCol("leaf")
            .SetNumTrees(1).SetBootstrap(false).SetMaxDepth(3).Fit(Frame);
        LocalFrame scored = classes.Transform(Frame);
        double[] leaves = [.. scored.Vectors("leaf").Select(row => row[0])];
        var grades = leaves.Zip(scored.Texts("grade")).ToLookup(row => row.First, row => row.Second);
        double Frequency(string name, double leaf) => grades[leaf].Average(grade => grade == name ? 1.0 : 0);
        AssertClose(
            leaves.SelectMany(leaf => classes.Classes.Select(name => Frequency(name, leaf))),
            scored.Vectors("probability").SelectMany(row => row));

        scored = new RandomForestRegressor().SetFeaturesCols(Features).SetLabelCol("y_real").SetNumTrees(4)
            .SetBootstrap(false).SetFeatureSubsetStrategy("all").SetMinInstancesPerNode(40).SetLeafPredictionCol("leaf")
            .Fit(Frame).Transform(Frame);
        leaves = [.. scored.Vectors("leaf").Select(row => row[3])];
        var labels = leaves.Zip(scored.Numbers("y_real")).ToLookup(row => row.First, row => row.Second);
        AssertClose(leaves.Select(leaf => labels[leaf].Average()), scored.Numbers("prediction"));
        Assert.InRange(labels.Min(leaf => leaf.Count()), 40, 100);
    }

    [Theory]
    [InlineData(1.0, 0.632)]
    [InlineData(0.5, 0.393)]
    public void AForestsTreesSeeTheShareThatABootstrapReaches(double rate, double share)
    {
        Booster forest = new RandomForestRegressor().SetFeaturesCols(Features).SetLabelCol("y_real")
            .SetSubsamplingRate(rate).Fit(Frame).Booster;

        Assert.Equal((1, 20), (forest.Rounds, forest.TreeCount));
        Assert.Equal(share, forest.Model.Trees.Average(tree => tree.Covers![0]) / Table.Length, 0.015);
        Assert.Equal("onethird", ((Tasks.TrainTask)Spark.Jobs.Single().Task).FeatureSubsetStrategy);
    }

    [Fact]
    public void OneVsRestPredictsTheClassWhoseModelScoresHighest()
    {
        OneVsRestModel model =
            new OneVsRest().SetClassifier(NewClassifier().SetNumWorkers(2)).SetParallelism(2).Fit(Frame);
        LocalFrame scored = model.Transform(Frame);
        double[][] raw = scored.Vectors("rawPrediction");

        Assert.Equal([.. Frame.Names, "rawPrediction", "prediction"], scored.Names);
        Assert.Equal(raw.Select(row => model.Classes[ArgMax(row)]), scored.Texts("prediction"));
        LocalFrame low = Spark.CreateFrame(Table.With(("low", Frame.Texts("grade").Select(grade => grade == "low"))));
        Assert.Equal("low", model.Classes[2]);
        Assert.Equal(Predict(NewClassifier("low").Fit(low).Booster, PredictionKind.Margin), raw.Select(row => row[2]));
        Assert.Equal(
            raw.Select(row => row[2] > 0 ? 1.0 : 0), model.Models[2].Transform(Frame).Numbers("prediction"));
        Classifier continuing = NewClassifier().SetInitialModel(((ClassifierModel)model.Models[0]).Booster);
        AssertRefused("initial model", () => new OneVsRest().SetClassifier(continuing).Fit(Frame));
    }

    [Fact]
    public void AWorkersErrorIsTheFirstLineAndTheNextFitWorks()
    {
        Regressor regressor = NewRegressor().SetNumWorkers(2);
        LocalFrame bad = Spark.CreateFrame(
            Table.With(("f2", Source.Numbers("f2").Select((value, row) => row == 7 ? float.PositiveInfinity : value))));

        Assert.Matches("^Column 'f2'.*infinite", Jobs.Cause(() => regressor.Fit(bad)));
        Assert.Equal(3, regressor.Fit(Frame).Booster.Rounds);
    }

    [Fact]
    public void MoreWorkersThanSlotsIsAnErrorThatNamesBoth() => Assert.Matches(
        @"\b5\b.*\b4\b", Assert.ThrowsAny<Exception>(() => NewRegressor().SetNumWorkers(5).Fit(Frame)).Message);

    [Fact]
    public void AFrameWithoutRowsIsScoredButNeitherFittedNorEvaluated()
    {
        LocalFrame empty = Spark.CreateFrame(Table.Where(_ => false));
        LocalFrame scored = NewRegressor().Fit(Frame).Transform(empty);

        Assert.Empty(scored.Numbers("prediction"));
        Assert.Contains("no rows", Assert.Throws<DataValidationException>(() => NewRegressor().Fit(empty)).Message);
        Assert.Contains("no rows", Assert.Throws<DataValidationException>(() => NewRmse().Evaluate(scored)).Message);
    }
}
