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
            double[] doubles = model.Unrounded(rows);

            // Today's LightGBM puts the old forest's probabilities through the sigmoid a second time.
            AssertNear(
                model.Text.Contains("\naverage_output\n", StringComparison.Ordinal)
                    ? model.Predict(doubles, LightGbmApi.RawPrediction).Select(sum => sum / booster.TreeCount)
                    : model.Predict(doubles),
                booster.Score(rows));
        });
    }

    [SkippableTheory]
    [InlineData("leaves/genlin_fmtp_poisson_Frequency", "leaves/genlin_fmtp_poisson_Frequency_features.tsv")]
    [InlineData("leaves/genlin_fmtp_tweedie_PurePremium", "leaves/genlin_fmtp_tweedie_PurePremium_features.tsv")]
    [InlineData("leaves/lg_dart_breast_cancer", "leaves/breast_cancer_test.tsv")]
    [InlineData("leaves/lg_rf_iris", "leaves/iris_test.libsvm")]
    [InlineData("leaves/lgmulticlass", "leaves/multiclass_test.tsv")]
    public void ThePredictionsOfLeavesAreReproduced(string name, string data) =>
        AssertRecorded(name + ".model", data, name + "_true_predictions.txt");

    [SkippableFact]
    public void ThePredictionsOfTreeliteAreReproduced() => AssertRecorded(
        "treelite/toy_categorical_model.txt", "treelite/toy_categorical.test", "treelite/toy_categorical.test.pred");

    // They were made from doubles.
    private static void AssertRecorded(string name, string data, string predictions)
    {
        using var booster = Booster.Load(Find(name));
        float[] rows = [.. ReadTable(data).SelectMany(row => row[^booster.FeatureCount..], (_, value) => (float)value)];
        AssertNear(ReadTable(predictions).SelectMany(row => row), booster.Score(rows));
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
