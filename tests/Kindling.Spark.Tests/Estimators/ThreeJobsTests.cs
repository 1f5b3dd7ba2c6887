using Apache.Arrow;
using Kindling.Testing;

namespace Kindling.Spark.Tests;

/// <summary>The jobs of the Spark samples, on real data.</summary>
public sealed class ThreeJobsTests : EstimatorTest
{
    [Fact]
    public void IrisSpeciesAreToldApart()
    {
        CsvTable iris = CsvTable.Read(Path.Combine(Locations.Repository, "samples", "data", "iris.csv"));
        string[] names = ["sepal length", "sepal width", "petal length", "petal width"];
        RecordBatch table = Columns.Table(names.Zip(iris.Names, (name, old) => (name, (object)iris.Numbers(old))))
            .With(("class", iris.Text("Species")));
        (LocalFrame train, LocalFrame test) = Spark.CreateFrame(table).RandomSplit(0.7, seed: 1);

        var classifier = new Classifier(new Dictionary<string, object>
        {
            ["eta"] = 0.1,
            ["max_depth"] = 2,
            ["num_round"] = 100,
            ["numWorkers"] = 2,
        });
        ClassifierModel model = classifier.SetFeaturesCols(names).SetLabelCol("class").Fit(train);

        var accuracy = new MulticlassClassificationEvaluator().SetLabelCol("class").SetMetricName("accuracy");
        Assert.InRange(accuracy.Evaluate(model.Transform(test)), 0.9, 1);
        Assert.Equal(["setosa", "versicolor", "virginica"], model.Classes);
    }

    [SkippableFact]
    public void TaxiFaresArePredicted()
    {
        string[] features =
        [
            "passenger_count", "trip_distance", "pickup_longitude", "pickup_latitude", "rate_code",
            "dropoff_longitude", "dropoff_latitude", "hour", "day_of_week", "is_weekend",
        ];
        RegressorModel model = new Regressor().SetFeaturesCols(features).SetLabelCol("fare_amount")
            .SetLearningRate(0.05).SetMaxDepth(8).SetSubsample(0.8).SetGamma(1).SetNumRound(500).SetNumWorkers(2)
            .Fit(Shared("taxi_small_train.csv"));

        LocalFrame scored = model.Transform(Shared("taxi_small_test.csv"));
        Assert.InRange(new RegressionEvaluator().SetLabelCol("fare_amount").Evaluate(scored), 1.5, 2.1);
    }

    [SkippableFact]
    public void HouseValuesArePredictedByATunedForest()
    {
        (LocalFrame train, LocalFrame test) = Shared("california_housing.csv").RandomSplit(0.8, seed: 1);
        string[] features =
        [
            "housing_median_age", "median_income", "rooms_per_household", "people_per_household", "bedrooms_per_room",
            "longitude", "latitude",
        ];
        RandomForestRegressor forest =
            new RandomForestRegressor().SetFeaturesCols(features).SetLabelCol("median_house_value");
        RegressionEvaluator rmse = new RegressionEvaluator().SetLabelCol("median_house_value");

        CrossValidatorModel tuned = new CrossValidator()
            .SetEstimator(new Pipeline().SetStages(FunctionTransformer.Create<LocalFrame>("ratios", Ratios), forest))
            .SetEstimatorParamMaps(new ParamGridBuilder()
                .AddGrid(forest, "maxBins", 100, 200)
                .AddGrid(forest, "maxDepth", 2, 7, 10)
                .AddGrid(forest, "numTrees", 5, 20)
                .Build())
            .SetEvaluator(rmse).SetNumFolds(3).SetParallelism(2)
            .Fit(train);

        var best = (RandomForestRegressorModel)((PipelineModel)tuned.BestModel).Stages[^1];
        Assert.InRange(rmse.Evaluate(tuned.Transform(test)), 40_000, 57_000);
        Assert.Equal("median_income", features[ArgMax(best.FeatureImportances)]);
        Assert.Equal(("10", 20), (tuned.BestParamMap.Get(forest, "maxDepth"), best.Booster.TreeCount));
    }

    private LocalFrame Ratios(LocalFrame frame)
    {
        IEnumerable<double> Ratio(string above, string below) =>
            frame.Numbers(above).Zip(frame.Numbers(below), (top, bottom) => top / bottom);
        return Spark.CreateFrame(frame.Collect().With(
            ("rooms_per_household", Ratio("total_rooms", "households")),
            ("people_per_household", Ratio("population", "households")),
            ("bedrooms_per_room", Ratio("total_bedrooms", "total_rooms"))));
    }

    private LocalFrame Shared(string file)
    {
        Skip.If(Locations.Shared("data") is null, "The shared data is absent.");
        CsvTable table = CsvTable.Read(Locations.Shared("data/" + file)!);
        return Spark.CreateFrame(Columns.Table(
            table.Names.Where(name => name != "ocean_proximity").Select(name => (name, (object)table.Numbers(name)))));
    }
}
