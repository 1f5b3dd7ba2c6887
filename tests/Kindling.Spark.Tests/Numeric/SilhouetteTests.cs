namespace Kindling.Spark.Tests;

public sealed class SilhouetteTests : EstimatorTest
{
    // Spark ML 4.1.2 gave these.
    [Theory]
    [InlineData("squaredEuclidean", "", -0.03421729479957359)]
    [InlineData("squaredEuclidean", "weight", -0.03611776653080362)]
    [InlineData("cosine", "weight", -0.03478512165801665)]
    public void ItIsSparksOnAnyWorkers(string distance, string weight, double expected)
    {
        ClusteringEvaluator evaluator = new ClusteringEvaluator().SetFeaturesCols("f1", "f2", "f3", "f5")
            .SetPredictionCol("y_class").SetDistanceMeasure(distance).SetWeightCol(weight);

        double alone = evaluator.Evaluate(Frame);

        Assert.Equal(expected, alone, 1e-9);
        Assert.Equal(alone, evaluator.SetNumWorkers(3).Evaluate(Frame));
    }

    [Fact]
    public void ARowAloneScoresZeroAndOneClusterIsAnError()
    {
        LocalFrame frame = Spark.CreateFrame(Columns.Table(
            ("features", new double[][] { [1e9], [1e9 + 1], [1e9 + 3] }),
            ("prediction", new[] { 4.0, 4, -1 }),
            ("same", new[] { 1.0, 1, 1 })));
        var evaluator = new ClusteringEvaluator();

        Assert.Equal(((8 / 9.0) + (3 / 4.0)) / 3, evaluator.Evaluate(frame), 1e-12);
        Assert.Contains(
            "needs two clusters",
            Assert.Throws<SparkException>(() => evaluator.SetPredictionCol("same").Evaluate(frame)).Message);
    }

    [Fact]
    public void ASavedSearchFindsTheNumberOfClusters()
    {
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, 90).Select(row => new[] { (row % 3 * 10) + random.NextDouble() })];
        var clusters = new KMeans();
        new TrainValidationSplit()
            .SetEstimator(clusters)
            .SetEstimatorParamMaps(new ParamGridBuilder().AddGrid(clusters, "k", 2, 3, 6).Build())
            .SetEvaluator(new ClusteringEvaluator())
            .Save(Spark, "search");

        TrainValidationSplitModel tuned =
            TrainValidationSplit.Load(Spark, "search").Fit(Spark.CreateFrame(Columns.Table(("features", rows))));

        Assert.Equal([30, 30, 30], ((KMeansModel)tuned.BestModel).Model.ClusterSizes);
    }
}
