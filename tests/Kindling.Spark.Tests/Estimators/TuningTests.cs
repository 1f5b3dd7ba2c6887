using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

public sealed class TuningTests : EstimatorTest
{
    [Fact]
    public void AGridHasEveryCombination()
    {
        (Regressor first, Regressor second) = (new(), new());
        IReadOnlyList<ParamMap> grid = new ParamGridBuilder()
            .AddGrid(first, "eta", 0.9).AddGrid(first, "learningRate", 0.1, 0.2).AddGrid(second, "max_depth", 2, 3)
            .Build();

        Assert.Equal(
            ["eta=0.1, max_depth=2", "eta=0.1, max_depth=3", "eta=0.2, max_depth=2", "eta=0.2, max_depth=3"],
            grid.Select(map => map.ToString()));
        Assert.Equal((null, "3"), (grid[1].Get(first, "maxDepth"), grid[1].Get(second, "maxDepth")));
        AssertRefused("subsample is '2'", () => new ParamGridBuilder().AddGrid(first, "subsample", 0.5, 2));
    }

    [Theory]
    [InlineData("rmse", 1)]
    [InlineData("r2", 2)]
    public void CrossValidationScoresEachFoldAndRefitsTheBest(string metric, int parallelism)
    {
        Regressor regressor = NewRegressor();
        RegressionEvaluator evaluator = NewRmse().SetMetricName(metric);
        CrossValidatorModel tuned = new CrossValidator().SetEstimator(regressor).SetEvaluator(evaluator)
            .SetEstimatorParamMaps(new ParamGridBuilder().AddGrid(regressor, "eta", 0.01, 0.5, 0.1).Build())
            .SetNumFolds(2).SetSeed(9).SetParallelism(parallelism).Fit(Frame);

        Assert.False(regressor.Parameters.ContainsKey("eta"));
        Assert.Equal("eta=0.5", tuned.BestParamMap.ToString());
        Assert.Equal(
            regressor.SetEta(0.5).Fit(Frame).Booster.ToBytes(), ((RegressorModel)tuned.BestModel).Booster.ToBytes());
        LocalFrame[] halves =
            [Frame.Take(new Fold(Frame.Names, 9, 2, 0, 1)), Frame.Take(new Fold(Frame.Names, 9, 2, 1, 2))];
        double Score(int half) => evaluator.Evaluate(regressor.Fit(halves[1 - half]).Transform(halves[half]));
        (double first, double second) = (Score(0), Score(1));
        AssertClose([(first + second) / 2, Math.Abs(first - second) / 2], [tuned.AvgMetrics[1], tuned.StdMetrics[1]]);
    }

    [Fact]
    public void TunersInsideTunersMakeFoldsOfTheirOwn()
    {
        static CrossValidator Search(Estimator estimator) =>
            new CrossValidator().SetEstimator(estimator).SetEvaluator(NewRmse()).SetNumFolds(2);
        CrossValidator innermost = Search(NewRegressor());
        IReadOnlyList<double> alone = innermost.Fit(Frame).AvgMetrics;

        CrossValidatorModel nested = Search(Search(new Pipeline().SetStages(innermost))).Fit(Frame);

        // With one candidate at each level, the score depends only on the outermost folds.
        Assert.Equal(alone, nested.AvgMetrics);
        Assert.Equal(alone, innermost.Fit(Frame).AvgMetrics);
    }

    [Fact]
    public void AFoldLeavesOutColumnsThatSqlCannotTellApart()
    {
        LocalFrame joined = Spark.CreateFrame(Table.With(("id", Source.Numbers("f1")), ("ID", Source.Numbers("f2"))));
        TrainValidationSplit split = new TrainValidationSplit().SetEstimator(NewRegressor()).SetEvaluator(NewRmse());

        Assert.Equal(split.Fit(Frame).ValidationMetrics, split.Fit(joined).ValidationMetrics);
    }

    [Fact]
    public void TooFewGroupsToSplitAreNamedAsTheCause()
    {
        LocalFrame oneQuery = Spark.CreateFrame(Table.With(("qid", new int[Table.Length])));
        CrossValidator search = new CrossValidator().SetEstimator(NewRegressor()).SetEvaluator(NewRmse());

        Assert.Equal(
            "Column 'qid': A split leaves no rows on one side: the frame has too few groups.",
            Assert.Throws<DataValidationException>(() => search.SetGroupCol("qid").Fit(oneQuery)).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ASplitKeepsTheGroupsOfARankerOrOfItsEvaluatorWhole(bool isRanker)
    {
        List<double[]> seen = [];
        var spy = FunctionTransformer.Create<LocalFrame>("spy", frame =>
        {
            seen.Add(frame.Numbers("qid"));
            return frame;
        });
        TrainValidationSplitModel tuned = new TrainValidationSplit().SetTrainRatio(0.7)
            .SetEstimator(new Pipeline().SetStages(spy, isRanker ? NewRanker() : NewRegressor().SetLabelCol("y_class")))
            .SetEvaluator(new RankingEvaluator().SetLabelCol("y_class").SetGroupCol("qid").SetMetricName("ndcgAtK"))
            .Fit(Frame);

        double[][] parts = [.. seen.Where(queries => queries.Length < Table.Length)];
        Assert.Equal(Table.Length, parts[0].Length + parts[1].Length);
        Assert.InRange(parts[0].Length, 550, 850);
        Assert.Empty(parts[0].Intersect(parts[1]));
        Assert.InRange(Assert.Single(tuned.ValidationMetrics), 0.5, 1);
    }

    [Fact]
    public void AnEvaluatorLearnsTheOrderOfTheClassesFromTheRowsTheUserOrTheTuner()
    {
        ClassifierModel model = NewClassifier().Fit(Frame);
        var logLoss = new MulticlassClassificationEvaluator().SetLabelCol("grade").SetMetricName("logLoss");
        double Expected(LocalFrame rows) => rows.Vectors("probability").Zip(rows.Texts("grade"))
            .Average(row => -Math.Log(row.First[model.Classes.ToList().IndexOf(row.Second)]));
        LocalFrame all = model.Transform(Frame);
        Assert.Equal(Expected(all), logLoss.Evaluate(all), 1e-9);

        (string[] grades, string[] guesses) = (all.Texts("grade"), all.Texts("prediction"));
        LocalFrame some = Spark.CreateFrame(all.Collect().Where(row => grades[row] != "1" && guesses[row] != "1"));
        Assert.Contains("classes", Jobs.Cause(() => logLoss.Evaluate(some)));
        Assert.Equal(Expected(some), logLoss.SetClasses(model.Classes).Evaluate(some), 1e-9);

        new TrainValidationSplit().SetEstimator(new Pipeline().SetStages(NewClassifier()))
            .SetEvaluator(logLoss.Set("classes", null)).Fit(Frame);
        Assert.Equal(model.Classes, ((MulticlassEvaluation)Spark.Jobs.ToArray()[^2].Task).Classes!);
    }

    [Fact]
    public void EvaluatorsPassOnTheirParameters()
    {
        LocalFrame frame = Spark.CreateFrame(Columns.Table(
            ("label", new[] { 0.0, 1, 1, 0 }),
            ("guess", new[] { 0.0, 1, 0, 1 }),
            ("score", new[] { 0.1, 0.9, 0.4, 0.6 }),
            ("weight", new[] { 1.0, 3, 1, 1 }),
            ("query", new[] { "a", "a", "b", "b" })));
        var regression = new RegressionEvaluator().SetPredictionCol("guess").SetWeightCol("weight").SetNumWorkers(2);
        var binary = new BinaryClassificationEvaluator().SetRawPredictionCol("score").SetWeightCol("weight");
        var multiclass = new MulticlassClassificationEvaluator().SetPredictionCol("guess").SetWeightCol("weight");
        var ranking = new RankingEvaluator().SetPredictionCol("score").SetGroupCol("query").SetNumWorkers(2);

        AssertClose(
            [2 / 6.0, 1 - (2 / 4.0), 7 / 8.0, 3 / 4.0, 1 / 2.0, 0.75, 0.5],
            [
                regression.SetMetricName("mse").Evaluate(frame),
                regression.SetMetricName("r2").SetThroughOrigin(true).Evaluate(frame),
                binary.Evaluate(frame),
                multiclass.SetMetricName("recallByLabel").SetMetricLabel(1).Evaluate(frame),
                multiclass.SetMetricLabel(0).Evaluate(frame),
                ranking.Evaluate(frame),
                ranking.SetMetricName("precisionAtK").SetK(1).Evaluate(frame),
            ]);
    }

    [Fact]
    public void TiedItemsShareTheirPlaces()
    {
        LocalFrame frame = Spark.CreateFrame(Columns.Table(
            ("label", new[] { 1.0, 0, 1 }), ("score", new[] { 5.0, 5, 5 }), ("query", new[] { "a", "a", "a" })));
        var ranking = new RankingEvaluator().SetPredictionCol("score").SetGroupCol("query").SetK(1);

        // The item that is not relevant comes last, second or first.
        AssertClose(
            [(1 + (5 / 6.0) + (7 / 12.0)) / 3, 2 / 3.0, 2 / 3.0],
            [
                ranking.Evaluate(frame),
                ranking.SetMetricName("precisionAtK").Evaluate(frame),
                ranking.SetMetricName("ndcgAtK").Evaluate(frame),
            ]);
    }

    [Fact]
    public void ALaterStageLearnsFromAnEarlierModelAndLaterChangesDoNotReachTheResult()
    {
        RegressorModel first = NewRegressor().SetPredictionCol("first").Fit(Frame);
        Regressor second = NewRegressor().SetBaseMarginCol("first");
        double[] expected = second.Fit(first.Transform(Frame)).Transform(first.Transform(Frame)).Numbers("prediction");

        PipelineModel fitted = new Pipeline().SetStages(NewRegressor().SetPredictionCol("first"), second).Fit(Frame);
        PipelineModel given = new Pipeline().SetStages(first, second).Fit(Frame);
        first.SetPredictionCol("other");

        Assert.Equal(expected, fitted.Transform(Frame).Numbers("prediction"));
        Assert.Equal(expected, given.Transform(Frame).Numbers("prediction"));
    }

    [Fact]
    public void AnSqlStageGoesToSparkAndItsColumnsAreChecked()
    {
        const string Statement = "SELECT * FROM __THIS__ JOIN features";
        var frame = new QueriedFrame(Spark, text => text == Statement ? Frame : throw new NotSupportedException());
        SqlTransformer sql = new SqlTransformer().SetStatement(Statement);

        Assert.Equal(
            NewRegressor().Fit(Frame).Transform(Frame).Numbers("prediction"),
            ((LocalFrame)new Pipeline().SetStages(sql, NewRegressor()).Fit(frame).Transform<Frame>(frame))
                .Numbers("prediction"));
        AssertRefused("'none'", () => new Pipeline().SetStages(sql, NewRegressor().SetWeightCol("none")).Fit(frame));
        AssertRefused("SetStatement", () => new Pipeline().SetStages(NewRegressor(), new SqlTransformer()).Fit(Frame));
    }

    [Fact]
    public void AMistakeInALaterStageCandidateOrEvaluatorFailsBeforeAnyJob()
    {
        Regressor regressor = NewRegressor();
        CrossValidator New() => new CrossValidator().SetEstimator(regressor).SetEvaluator(NewRmse());
        IReadOnlyList<ParamMap> Grid(Regressor stage) =>
            new ParamGridBuilder().AddGrid(stage, "weightCol", "weight", "none").Build();

        AssertRefused("'none'", () => new Pipeline().SetStages(regressor, NewRanker().SetGroupCol("none")).Fit(Frame));
        AssertRefused("'none'", () => New().SetEstimatorParamMaps(Grid(regressor)).Fit(Frame));
        AssertRefused("not being tuned", () => New().SetEstimatorParamMaps(Grid(NewRegressor())).Fit(Frame));
        AssertRefused("'guess'", () => New().SetEvaluator(NewRmse().SetPredictionCol("guess")).Fit(Frame));
        AssertRefused("'none'", () => New().SetGroupCol("none").Fit(Frame));
        var outer = new Pipeline();
        AssertRefused("contain itself", () => outer.SetStages(New().SetEstimator(outer)));
        AssertRefused("SetEvaluator", () => new CrossValidator().SetEstimator(regressor).Fit(Frame));
    }

    [Fact]
    public void AFailureOrACancellationEndsTheSearch()
    {
        using var cancel = new CancellationTokenSource();
        CrossValidator Search(Action duringFirstScoring) => new CrossValidator().SetEvaluator(NewRmse()).SetEstimator(
            new Pipeline().SetStages(NewRegressor(), FunctionTransformer.Create<LocalFrame>("stop", frame =>
            {
                duringFirstScoring();
                return frame;
            })));

        Assert.Throws<TimeoutException>(() => Search(() => throw new TimeoutException()).Fit(Frame));
        Assert.Single(Spark.Jobs);
        Assert.Throws<OperationCanceledException>(() => Search(cancel.Cancel).Fit(Frame, cancel.Token));
        Assert.Equal(2, Spark.Jobs.Count);
    }

    /// <summary>A frame without columns, of which a statement makes a table that the test has prepared.</summary>
    private sealed class QueriedFrame(Session session, Func<string, Frame> query) : Frame
    {
        internal override Session Session => session;

        internal override IReadOnlyList<FrameColumn> Describe(CancellationToken cancellationToken) => [];

        internal override Frame Query(string statement, CancellationToken cancellationToken) => query(statement);

        internal override byte[] RunTogether(JointJob job, CancellationToken token) =>
            throw new NotSupportedException();

        internal override Frame Score(ScoringJob job, CancellationToken token) => throw new NotSupportedException();

        internal override Frame Take(Fold fold) => throw new NotSupportedException();
    }
}
