using Kindling;
using Kindling.Data;

// Text columns, such as cut and clarity, are categorical.
using DMatrix data = DataFile.Open(Path.Combine(AppContext.BaseDirectory, "diamonds.csv.gz")).ToMatrix("price");

var options = new BoosterOptions { Objective = Objective.SquaredError, MaxDepth = 6, LearningRate = 0.1 };
const int Rounds = 100;

// Each fifth of the rows is scored by a model that trained on the rest.
CrossValidationHistory error =
    Booster.CrossValidate(data, options, Rounds).History.Single(history => history.Set == "test");
Console.WriteLine($"Held-out error (RMSE) in the price of {data.RowCount:N0} diamonds: ${error.Means[^1]:N0}");

using Booster booster = Booster.Train(data, options, Rounds);
double[] gains = booster.GetImportance(ImportanceKind.TotalGain);
Console.WriteLine("Most important features, by share of the total gain:");
foreach (var (name, gain) in booster.FeatureNames!.Zip(gains).OrderByDescending(feature => feature.Second).Take(5))
{
    Console.WriteLine($"  {name,-8} {gain / gains.Sum(),7:P1}");
}
