using System.Globalization;
using Kindling.Testing;
using static Kindling.Tests.LightGbm.Imported;

namespace Kindling.Tests.LightGbm;

/// <summary>Models that other projects published, from several releases of LightGBM.</summary>
public class PublishedModelTests
{
    [SkippableFact]
    public void EachPredictsAsLightGbmDoes()
    {
        RequirePeer();
        LightGbmModel[] models = [.. Directory.GetFiles(Find(""), "*", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
            .Where(text => text.StartsWith("tree\n", StringComparison.Ordinal))
            .Select(text => new LightGbmModel(text))];
        Assert.NotEmpty(models);
        Assert.All(models, model =>
        {
            using var booster = Booster.Load(model.Open());
            float[] rows = model.Probe(booster, 1000);

            // Today's LightGBM puts the old forest's probabilities through the sigmoid a second time.
            AssertNear(
                model.Text.Contains("\naverage_output\n", StringComparison.Ordinal)
                    ? model.Predict(rows, LightGbmApi.RawPrediction).Select(sum => sum / booster.TreeCount)
                    : model.Predict(rows),
                booster.Score(rows));
        });
    }

    [SkippableTheory]
    [InlineData("leaves/genlin_fmtp_poisson_Frequency", "leaves/genlin_fmtp_poisson_Frequency_features.tsv")]
    [InlineData("leaves/genlin_fmtp_tweedie_PurePremium", "leaves/genlin_fmtp_tweedie_PurePremium_features.tsv")]
    [InlineData("leaves/lg_dart_breast_cancer", "leaves/breast_cancer_test.tsv")]
    [InlineData("leaves/lg_rf_iris", "leaves/iris_test.libsvm")]
    [InlineData("leaves/lgmulticlass", "leaves/multiclass_test.tsv", 1)]
    public void ThePredictionsOfLeavesAreReproduced(string name, string data, int roundedOver = 0) =>
        AssertRecorded(name + ".model", data, name + "_true_predictions.txt", roundedOver);

    [SkippableFact]
    public void ThePredictionsOfTreeliteAreReproduced() => AssertRecorded(
        "treelite/toy_categorical_model.txt", "treelite/toy_categorical.test", "treelite/toy_categorical.test.pred");

    // They were made from doubles. A row may differ only if rounding to float32 takes a value over a threshold.
    private static void AssertRecorded(string name, string data, string predictions, int roundedOver = 0)
    {
        using var booster = Booster.Load(Find(name));
        ILookup<int, double> thresholds = new LightGbmModel(File.ReadAllText(Find(name))).Splits()
            .ToLookup(split => split.Feature, split => split.Threshold);
        bool Crosses(double value, int feature) =>
            thresholds[feature].Any(threshold => value <= threshold != (float)value <= threshold);

        double[][] rows = [.. ReadTable(data).Select(row => row[^booster.FeatureCount..])];
        double[][] expected = ReadTable(predictions);
        Assert.Equal(expected.Length, rows.Length);
        double[][] differing = [.. rows.Where((row, index) => !expected[index]
            .Zip(booster.Predict(Array.ConvertAll(row, value => (float)value)), IsNear).All(near => near))];
        Assert.All(differing, row => Assert.Contains(true, row.Select(Crosses)));
        Assert.Equal(roundedOver, differing.Length);
    }

    // The LIBSVM files here have every entry.
    private static double[][] ReadTable(string name) => [.. File.ReadLines(Find(name)).Select(line => Array.ConvertAll(
        line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries),
        word => double.Parse(word.Split(':')[^1], CultureInfo.InvariantCulture)))];

    private static string Find(string name)
    {
        string? path = Locations.Shared("public-files/lightgbm/" + name);
        Skip.If(path is null, "The shared folder is absent.");
        return path;
    }
}
