using Kindling.Spark;
using Kindling.Spark.Connect;

namespace SparkJobs;

/// <summary>Values California's houses with a random forest, in a pipeline that cross-validation tunes.</summary>
internal static class Housing
{
    private const string Label = "median_house_value";

    private static readonly string[] Features =
    [
        "housing_median_age", "median_income", "rooms_per_household", "people_per_household", "bedrooms_per_room",
        "longitude", "latitude",
    ];

    public static void Run(SparkSession spark, Setup setup)
    {
        // Tuning reads the rows dozens of times, so they are cached.
        setup.ReadCsv(spark, "california_housing.csv").CreateOrReplaceTempView("houses");
        spark.Sql("CACHE TABLE houses");
        DataFrame[] split = spark.Table("houses").RandomSplit([0.8, 0.2], seed: 1);

        SqlTransformer ratios = new SqlTransformer().SetStatement(
            "SELECT *, total_rooms / households AS rooms_per_household, " +
            "population / households AS people_per_household, " +
            "total_bedrooms / total_rooms AS bedrooms_per_room FROM __THIS__");
        RandomForestRegressor forest = new RandomForestRegressor()
            .SetFeaturesCols(Features)
            .SetLabelCol(Label)
            .SetNumWorkers(Setup.Workers)
            .SetDevice(setup.Device);
        RegressionEvaluator evaluator = new RegressionEvaluator().SetLabelCol(Label).SetMetricName("rmse");

        CrossValidatorModel tuned = new CrossValidator()
            .SetEstimator(new Pipeline().SetStages(ratios, forest))
            .SetEvaluator(evaluator)
            .SetEstimatorParamMaps(new ParamGridBuilder()
                .AddGrid(forest, "maxBins", 100, 200)
                .AddGrid(forest, "maxDepth", 2, 7, 10)
                .AddGrid(forest, "numTrees", 5, 20)
                .Build())
            .SetNumFolds(3)
            .Fit(split[0]);

        var best = (RandomForestRegressorModel)((PipelineModel)tuned.BestModel).Stages[^1];
        (string Name, double Share)[] ranking =
            [.. Features.Zip(best.FeatureImportances).OrderByDescending(feature => feature.Second)];
        Console.WriteLine($"The best parameters are {tuned.BestParamMap}.");
        Array.ForEach(ranking, feature => Console.WriteLine($"{feature.Name,-22}{feature.Share:F3}"));
        double rmse = evaluator.Evaluate(tuned.Transform(split[1]));

        Checks.Expect(rmse <= 57_000, $"the held-out RMSE, {rmse:N0}, is at most 57,000");
        Checks.Expect(ranking[0].Name == "median_income", "income matters most");
    }
}
