using Kindling.Spark;
using Kindling.Spark.Connect;

namespace SparkJobs;

/// <summary>Predicts the fares of New York's taxis.</summary>
internal static class Taxi
{
    public static void Run(SparkSession spark, Setup setup)
    {
        RegressorModel model = new Regressor()
            .SetFeaturesCols(
                "passenger_count", "trip_distance", "pickup_longitude", "pickup_latitude", "rate_code",
                "dropoff_longitude", "dropoff_latitude", "hour", "day_of_week", "is_weekend")
            .SetLabelCol("fare_amount")
            .SetLearningRate(0.05)
            .SetMaxDepth(8)
            .SetSubsample(0.8)
            .SetGamma(1)
            .SetNumRound(500)
            .SetNumWorkers(Setup.Workers)
            .SetDevice(setup.Device)
            .Fit(setup.ReadCsv(spark, "taxi_small_train.csv"));

        DataFrame scored = model.Transform(setup.ReadCsv(spark, "taxi_small_test.csv"));
        scored.Select("trip_distance", "fare_amount", "prediction").Show(5);
        double rmse = new RegressionEvaluator().SetLabelCol("fare_amount").SetMetricName("rmse").Evaluate(scored);

        Checks.Expect(rmse <= 2.1, $"the RMSE, {rmse:F3}, is at most 2.1");
    }
}
