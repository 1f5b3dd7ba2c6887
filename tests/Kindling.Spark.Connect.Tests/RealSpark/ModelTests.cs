using System.Text.Json.Nodes;
using Kindling.Testing;

namespace Kindling.Spark.Connect.Tests.RealSpark;

public sealed class ModelTests(SharedSession session) : RealSparkTest(session)
{
    [SkippableFact]
    public void TwoWorkersFitAndExplainAsOneProcessDoes()
    {
        using DMatrix data = ShopsMatrix();
        using Booster local = Booster.Train(data, new BoosterOptions { MaxDepth = 3 }, 5);

        RegressorModel model = SalesRegressor().SetNumWorkers(2).Fit(Shops);
        DataFrame scored = model.SetContribPredictionCol("shap").SetLeafPredictionCol("leaves").Transform(Shops);

        Assert.Equal([.. Shops.Columns(), "prediction", "leaves", "shap"], scored.Columns());
        Assert.Equal(local.Predict(data).Select(value => (double?)value), Column<double?>(scored, "prediction"));
        Assert.Equal(local.Predict(data, new() { Kind = PredictionKind.Contributions }), Vectors(scored, "shap"));
        Assert.Equal(local.Predict(data, new() { Kind = PredictionKind.Leaf }), Vectors(scored, "leaves"));
    }

    [SkippableFact]
    public void AnyNumberOfWorkersGiveOneSampledModel()
    {
        Regressor regressor = SalesRegressor().SetFeaturesCols("size", "floor", "town").SetSubsample(0.5);
        byte[] Fit(int workers) => regressor.SetNumWorkers(workers).Fit(Shops).Booster.ToBytes();

        byte[] alone = Fit(1);

        Assert.Equal(alone, Fit(2));
        Assert.Equal(alone, Fit(3));
    }

    [SkippableFact]
    public void KeptPartitionsGiveTheSameModelEvenIfOneIsEmpty()
    {
        DataFrame shops = Shops.Repartition(3).Filter("spark_partition_id() > 0");

        Assert.Equal(
            SalesRegressor().Fit(shops).Booster.ToBytes(),
            SalesRegressor().SetKeepPartitions(true).Fit(shops).Booster.ToBytes());
    }

    [SkippableFact]
    public void ARankersGroupsAreBroughtTogether()
    {
        DataFrame scattered = Shops.Repartition(7);
        Ranker ranker = new Ranker().SetFeaturesCols("size", "sales").SetLabelCol("floor").SetGroupCol("street");
        RankingEvaluator evaluator = new RankingEvaluator().SetLabelCol("floor").SetGroupCol("street");

        RankerModel alone = ranker.SetNumRound(3).Fit(Shops);
        RankerModel together = ranker.SetNumWorkers(2).Fit(scattered);

        Assert.Equal(alone.Booster.ToBytes(), together.Booster.ToBytes());
        Assert.Equal(
            evaluator.Evaluate(alone.Transform(Shops)),
            evaluator.SetNumWorkers(2).Evaluate(together.Transform(scattered)));
    }

    [SkippableFact]
    public void ColumnsArraysAndStoredVectorsGiveTheSamePredictions()
    {
        // Spark's reader of LIBSVM gives sparse vectors, in which a size or a floor of 0 is left out.
        (string text, string stored) = (Path.Combine(Folder, "shops.libsvm"), Path.Combine(Folder, "shops"));
        File.WriteAllLines(text, Enumerable.Range(0, 600).Select(id =>
            $"{id}{(id % 17 == 0 ? "" : $" 1:{id % 17}")}{(id % 5 == 0 ? "" : $" 2:{id % 5}")}"));
        Spark.Read().Load("libsvm", text).SelectExpr("bigint(label) AS id", "features")
            .WithColumn("sales", "id % 17 + id % 3 * 9 + id % 5 % 2").Write().Parquet(stored);
        static double?[] Predict(Regressor regressor, DataFrame frame) =>
            Column<double?>(regressor.SetNumWorkers(2).Fit(frame).Transform(frame), "prediction");

        double?[] expected = Predict(SalesRegressor(), Shops);

        Assert.Equal(expected, Predict(SalesRegressor().SetFeaturesCol("features"), Spark.Read().Parquet(stored)));
        Assert.Equal(
            expected, Predict(SalesRegressor().SetFeaturesCol("both"), Shops.WithColumn("both", "array(size, floor)")));
    }

    [SkippableFact]
    public void AClassifierGivesTextAndVectorsThatSparkStores()
    {
        string stored = Path.Combine(Folder, "scored");
        ClassifierModel model = KindClassifier().SetNumWorkers(2).Fit(Shops);

        model.Transform(Shops).Write().Parquet(stored);
        DataFrame scored = Spark.Read().Parquet(stored);

        using DMatrix data = ShopsMatrix();
        Assert.Equal(Column<string>(Shops, "kind"), Column<string>(scored, "prediction"));

        // The worker's softmax is in doubles, and the booster's in floats.
        Assert.Equal(model.Booster.Predict(data), Vectors(scored, "probability"), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(0, model.Transform(Shops.Filter("id < 0")).Collect().Sum(rows => rows.Length));
    }

    [SkippableFact]
    public void SeveralTargetsAreAnArray()
    {
        DataFrame shops = Shops.WithColumn("targets", "array(sales, -sales)");

        DataFrame scored = SalesRegressor().SetLabelCol("targets").Fit(shops).Transform(shops);

        Assert.Equal(600, scored.Filter("prediction[0] > 0 AND abs(prediction[0] + prediction[1]) < 1e-4").Count());
    }

    [SkippableFact]
    public void TrainingContinuesFromAModelAndWatchesHeldOutRows()
    {
        DataFrame shops = Shops.WithColumn("held", "id % 4 = 0");
        Regressor regressor = SalesRegressor().SetValidationIndicatorCol("held").SetNumWorkers(2);

        RegressorModel whole = regressor.SetNumRound(4).Fit(shops);
        RegressorModel first = regressor.SetNumRound(2).Fit(shops);
        RegressorModel continued = regressor.SetInitialModel(first.Booster).Fit(shops);

        using DMatrix data = ShopsMatrix();
        Assert.Equal(whole.Booster.Predict(data), continued.Booster.Predict(data));
        Assert.Equal(["train", "validation"], continued.History.Select(history => history.Set));
        Assert.Equal(whole.History[1].Values.Skip(2), continued.History[1].Values);
    }

    [SkippableFact]
    public void BaseMarginsAreReadAndTrainingStopsAtTheBestRound()
    {
        // The held-out rows need no correction, so each round makes them worse.
        DataFrame shops = Shops.WithColumn("held", "id % 4 = 0").WithColumn("margin", "sales - if(held, 0, 8)");

        Regressor regressor = SalesRegressor().SetBaseMarginCol("margin").SetValidationIndicatorCol("held")
            .SetEta(0.5).SetLambda(0).SetNumRound(50).SetEarlyStoppingRounds(2).SetNumWorkers(2);

        // The intercept is the whole correction, unless a base score turns it off.
        Assert.Equal(600, regressor.Fit(shops).Transform(shops).Filter("abs(prediction - margin - 8) < 1e-4").Count());
        RegressorModel model = regressor.Set("base_score", 0).Fit(shops);

        Assert.Equal((0, 1), (model.Booster.BestIteration, model.Booster.Rounds));
        Assert.Equal(600, model.Transform(shops).Filter("abs(prediction - margin - 4) < 1e-4").Count());
    }

    [SkippableFact]
    public void TheAreaUnderTheCurveIsTakenOfAVectorOrANumber()
    {
        DataFrame shops = Shops.WithColumn("label", "size > 8");
        DataFrame scored = KindClassifier().SetLabelCol("label").Fit(shops).Transform(shops);
        double?[] floors = Column<double?>(shops, "floor");
        ILookup<bool, double?> byLabel = Enumerable.Range(0, 600).ToLookup(id => id % 17 > 8, id => floors[id]);
        double ordered = byLabel[true]
            .Average(high => byLabel[false].Average(low => (Nullable.Compare(high, low) + 1) / 2.0));
        BinaryClassificationEvaluator evaluator = new BinaryClassificationEvaluator().SetNumWorkers(2);

        Assert.Equal(1, evaluator.Evaluate(scored));
        Assert.Equal(ordered, evaluator.SetRawPredictionCol("floor").Evaluate(shops), 1e-9);
    }

    [SkippableFact]
    public void FoldsKeepEachGroupWhole()
    {
        List<DataFrame> seen = [];
        var spy = FunctionTransformer.Create<DataFrame>("spy", frame =>
        {
            seen.Add(frame);
            return frame;
        });

        new CrossValidator().SetEstimator(new Pipeline().SetStages(spy, SalesRegressor()))
            .SetEvaluator(new RegressionEvaluator().SetLabelCol("sales")).SetGroupCol("street").SetNumFolds(2)
            .Fit(Shops);

        long?[][] parts = [.. seen.Select(frame => Column<long?>(frame, "street")).Where(rows => rows.Length < 600)];
        Assert.Equal(600, parts[0].Length + parts[1].Length);
        Assert.All(parts, streets => Assert.Equal(streets.Distinct().Count() * 10, streets.Length));
    }

    [SkippableFact]
    public void ASavedPathIsNotAPattern()
    {
        string[] names = ["run[1]{a,b}*?", "run1a-b"];
        string[] paths = [.. names.Select(name => Path.Combine(Folder, name))];

        SalesRegressor().SetNumRound(1).Save(Spark, paths[0]);
        SalesRegressor().SetNumRound(2).Save(Spark, paths[1]);

        Assert.Equal(["1", "2"], paths.Select(path => Regressor.Load(Spark, path).Get("numRound")));
    }

    [SkippableTheory]
    [InlineData("binary", "guess")]
    [InlineData("classifier", "prediction")]
    [InlineData("regressor", "prediction")]
    public void XGBoostsFoldersGiveItsPredictions(string name, string column)
    {
        string folder = Locations.TestData($"spark/xgboost-folders/{name}");
        JsonNode recorded = JsonNode.Parse(File.ReadAllText($"{folder}/expected.json"))!;
        double?[] expected = [.. recorded["firstTestRows"]!.AsArray().Select(row => (double?)row![column])];
        IEnumerable<string> features =
            recorded["features"]!.AsArray().GetValues<string>().Select(feature => $"double({feature})");
        DataFrame rows = Spark.Read().Option("header", true).Csv(Locations.TestData("conformance/test.csv"))
            .SelectExpr("monotonically_increasing_id() AS id", $"array({string.Join(", ", features)}) AS features");

        Transformer model = name == "regressor"
            ? RegressorModel.Load(Spark, $"{folder}/saved")
            : ClassifierModel.Load(Spark, $"{folder}/saved");

        Assert.Equal(
            expected,
            Column<double?>(model.Transform(rows), column)[..expected.Length],
            (left, right) => Math.Abs(left!.Value - right!.Value) < 1e-5);
    }

    [SkippableFact]
    public void ATunedPipelineIsSavedAndLoaded()
    {
        string path = Path.Combine(Folder, "model");
        Classifier classifier = KindClassifier().SetFeaturesCols("half", "town");
        SqlTransformer half = new SqlTransformer().SetStatement("SELECT *, size / 2 AS half FROM __THIS__");
        TrainValidationSplitModel tuned = new TrainValidationSplit()
            .SetEstimator(new Pipeline().SetStages(half, classifier))
            .SetEvaluator(new MulticlassClassificationEvaluator().SetLabelCol("kind"))
            .SetEstimatorParamMaps(new ParamGridBuilder().AddGrid(classifier, "gamma", 10_000, 0).Build())
            .SetParallelism(2)
            .Fit(Shops);

        SalesRegressor().Save(Spark, path);
        Assert.Throws<IOException>(() => tuned.Save(Spark, path));
        tuned.Save(Spark, path, overwrite: true);
        var loaded = TrainValidationSplitModel.Load(Spark, path);

        Assert.InRange(loaded.ValidationMetrics[0], 0, 0.5);
        Assert.Equal(1, loaded.ValidationMetrics[1]);
        Assert.Equal(Column<string>(Shops, "kind"), Column<string>(loaded.Transform(Shops), "prediction"));
        Assert.Throws<DirectoryNotFoundException>(() => RegressorModel.Load(Spark, Path.Combine(Folder, "absent")));
    }

    [SkippableFact]
    public void OneVsRestOfForestsTellsTheClassesApart()
    {
        RandomForestClassifier forest =
            new RandomForestClassifier().SetFeaturesCols("size").SetLabelCol("kind").SetNumTrees(3);

        OneVsRestModel model = new OneVsRest().SetClassifier(forest).Fit(Shops);

        Assert.Equal(Column<string>(Shops, "kind"), Column<string>(model.Transform(Shops), "prediction"));
    }

    [SkippableFact]
    public void TwoModelsScoreOneFrameWhoseScoresAreThenFiltered()
    {
        RegressorModel sales = SalesRegressor().Fit(Shops).SetPredictionCol("expected.sales");
        ClassifierModel kinds = KindClassifier().Fit(Shops);

        DataFrame both = kinds.Transform(sales.Transform(Shops))
            .Filter("prediction = 'large' AND `expected.sales` > 0");

        Assert.Equal(
            Column<double?>(sales.Transform(Shops.Filter("kind = 'large'")), "expected.sales"),
            Column<double?>(both, "expected.sales"));
    }

    [SkippableFact]
    public void AFeatureMayBeOfAnyScalarTypeAndAnyName()
    {
        string[] features = ["c1", "c0", "a`b", "prix €", "day.of", "time", "local time", "code"];
        DataFrame rows = Spark.Sql(
            """
            SELECT id, id % 2 = 0 AS c1, tinyint(id % 3) AS c0, nullif(float(id % 4), 1) AS `a``b`,
                cast(id % 5 / 4 AS decimal(20, 2)) AS `prix €`, date_add(date'2020-01-01', int(id % 6)) AS `day.of`,
                timestamp_seconds(id % 7 * 86400) AS time, cast(date'2020-01-01' AS timestamp_ntz) AS `local time`,
                cast(id % 11 AS varchar(2)) AS code, map(id, id) AS other,
                id % 2 + id % 3 + id % 4 + id % 5 + id % 6 + id % 7 + id % 11 % 2 AS label
            FROM range(0, 5000, 1, 2)
            """);

        RegressorModel model = new Regressor().SetFeaturesCols(features).SetNumWorkers(2).Fit(rows);

        Assert.Equal(features, model.Booster.FeatureNames);
        Assert.InRange(new RegressionEvaluator().Evaluate(model.Transform(rows)), 0, 0.2);
    }

    [SkippableFact]
    public void AModelOfSeveralMessagesComesBackIsSavedAndScoresManyBatches()
    {
        string path = Path.Combine(Folder, "model");
        DataFrame rows = Spark.Sql("SELECT id, hash(id) % 1000 AS label FROM range(0, 30000, 1, 1)");
        using var data = DMatrix.FromDense(Enumerable.Range(0, 30000).Select(id => (float)id).ToArray(), 30000, 1);

        RegressorModel model = new Regressor().SetFeaturesCols("id").SetMaxBin(30000).SetMaxDepth(40).SetNumRound(60)
            .Fit(rows);
        model.Save(Spark, path);
        DataFrame scored = RegressorModel.Load(Spark, path).Transform(rows);

        Assert.InRange(model.Booster.ToBytes().Length, 5 << 20, int.MaxValue);
        Assert.Equal(
            model.Booster.Predict(data).Select(value => (double?)value), Column<double?>(scored, "prediction"));
    }

    private static Classifier KindClassifier() =>
        new Classifier().SetFeaturesCols("size", "floor").SetLabelCol("kind").SetNumRound(3);

    private DMatrix ShopsMatrix()
    {
        float[] Numbers(string name) => [.. Column<double?>(Shops, name).Select(value => (float)value!)];
        return DMatrix.FromDense(CsvTable.RowMajor([Numbers("size"), Numbers("floor")]), 600, 2, Numbers("sales"));
    }
}
