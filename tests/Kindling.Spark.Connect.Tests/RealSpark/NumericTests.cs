namespace Kindling.Spark.Connect.Tests.RealSpark;

public sealed class NumericTests(SharedSession session) : RealSparkTest(session)
{
    [SkippableFact]
    public void KMeansFindsTheTownsAmongPrincipalComponents()
    {
        string path = Path.Combine(Folder, "model");
        DataFrame places = Shops.WithColumn("place", "array(id % 3 * 100 + floor, id % 3 * 50 + size, floor)");
        Pipeline pipeline = new Pipeline().SetStages(
            new Pca().SetInputCol("place").SetOutputCol("features").SetK(2).SetNumWorkers(2),
            new KMeans().SetK(3).SetNumWorkers(2));

        pipeline.Fit(places).Save(Spark, path);
        DataFrame scored = PipelineModel.Load(Spark, path).Transform(places);
        int?[] clusters = Column<int?>(scored, "prediction");

        Assert.Equal([0, 1, 2], clusters[..3].Order());
        Assert.Equal(clusters[..^3], clusters[3..]);
        Assert.InRange(new ClusteringEvaluator().SetNumWorkers(2).Evaluate(scored), 0.99, 1);
    }

    [SkippableFact]
    public void LinearRegressionFindsAnExactLine()
    {
        DataFrame shops = Shops.WithColumn("label", "3 * size - 2 * floor + 7");

        LinearRegressionModel model =
            new LinearRegression().SetFeaturesCols("size", "floor").SetNumWorkers(2).Fit(shops);

        Assert.InRange(new RegressionEvaluator().Evaluate(model.Transform(shops)), 0, 1e-4);
    }
}
