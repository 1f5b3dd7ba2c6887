using Kindling.Spark;
using Kindling.Spark.Connect;

namespace SparkJobs;

/// <summary>Classifies flowers. The label is text and the features are plain columns, so nothing is indexed.</summary>
internal static class Iris
{
    public static void Run(SparkSession spark, Setup setup)
    {
        DataFrame flowers = setup.ReadCsv(spark, "iris.csv").SelectExpr(
            "`Sepal.Length` AS `sepal length`",
            "`Sepal.Width` AS `sepal width`",
            "`Petal.Length` AS `petal length`",
            "`Petal.Width` AS `petal width`",
            "Species AS species");
        DataFrame[] split = flowers.RandomSplit([0.7, 0.3], seed: 1);

        ClassifierModel model = new Classifier(new Dictionary<string, object>
        {
            ["eta"] = 0.1,
            ["max_depth"] = 2,
            ["num_round"] = 100,
            ["num_workers"] = Setup.Workers,
            ["device"] = setup.Device,
        })
            .SetFeaturesCols("sepal length", "sepal width", "petal length", "petal width")
            .SetLabelCol("species")
            .Fit(split[0]);

        DataFrame scored = model.Transform(split[1]);
        scored.Select("species", "prediction", "probability").Show(5, truncate: 60);
        double accuracy = new MulticlassClassificationEvaluator()
            .SetLabelCol("species")
            .SetMetricName("accuracy")
            .Evaluate(scored);

        Checks.Expect(accuracy >= 0.9, $"the accuracy, {accuracy:F3}, is at least 0.9");
    }
}
