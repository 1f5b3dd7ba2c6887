using Kindling.Testing;
using Kindling.Tests.Conformance;

namespace Kindling.Tests.Models;

/// <summary>Files that a release of Kindling saved, which every later release must open.</summary>
public class SavedSampleTests
{
    [Theory]
    [InlineData("model.json")]
    [InlineData("model.ubj")]
    public void AModelOfRelease0Point1StillOpens(string file)
    {
        using var booster = Booster.Load(Locations.TestData("kindling-0.1/" + file));
        Assert.Equal(Objective.Softprob, booster.Objective);
        Assert.Equal(["f0", "f1", "f3", "town"], booster.FeatureNames!);
        Assert.Equal(["grade"], booster.LabelNames!);
        Assert.Equal(["low", "fair", "très bon", "\"top\""], booster.ClassNames!);
        Assert.Equal(Recording.Training.Categories("town"), booster.GetCategories(3)!);
        Assert.Equal("tests", booster.Attributes["owner"]);

        MetricHistory history = Assert.Single(booster.History);
        Assert.Equal(("test", "mlogloss", 0), (history.Set, history.Metric, history.FirstRound));
        Assert.Equal(booster.Rounds - 1, booster.BestIteration);
        Assert.Equal(history.Values.Min(), booster.BestScore);

        // The predictions are still those that gave the saved score.
        CsvTable test = Recording.Test;
        float[] towns = test.Codes("town", booster.GetCategories(3)!);
        float[] rows = CsvTable.RowMajor([test.Numbers("f0"), test.Numbers("f1"), test.Numbers("f3"), towns]);
        double loss = booster.Predict(rows, test.RowCount).Chunk(4)
            .Zip(test.Numbers("y_class"), (shares, label) => -Math.Log(shares[(int)label])).Average();
        Assert.Equal(booster.BestScore!.Value, loss, 1e-6);
    }
}
