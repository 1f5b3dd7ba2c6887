using Kindling.Testing;

namespace Kindling.Tests.Conformance;

/// <summary>Kindling gives the answers that were recorded from XGBoost.</summary>
public class RecordingTests
{
    // CorrectedAnswerTests has the right answers for these, and for the metrics of ranking.
    private static readonly string[] FittedOtherwise =
        ["3.4.1/absoluteerror", "3.4.1/quantile", "3.4.1/pseudohuber", "3.4.1/base_margin"];

    public static TheoryData<string> Repeatable =>
        new(Recording.Names.Except(FittedOtherwise).Where(name => new Recording(name).SameTrees));

    [Theory]
    [MemberData(nameof(Recording.All), MemberType = typeof(Recording))]
    public void ALoadedModelGivesEachRecordedPrediction(string name)
    {
        var recording = new Recording(name);
        using DMatrix rows = recording.Matrix(Recording.Test);
        Assert.NotEmpty(recording.Kinds);
        Assert.All(Enum.GetValues<ModelFormat>(), format =>
        {
            using var booster = Booster.Load(recording.ModelPath(format));
            Assert.All(recording.Kinds, kind => recording.AssertPredictions(kind, booster.Predict(rows, kind)));
        });
    }

    [Theory]
    [MemberData(nameof(Repeatable))]
    public void TrainingGivesTheRecordedMarginsAndMetrics(string name)
    {
        var recording = new Recording(name);
        using Booster booster = recording.Train();
        using DMatrix rows = recording.Matrix(Recording.Test);
        recording.AssertPredictions(XGBoostPrediction.Margin, booster.Predict(rows, XGBoostPrediction.Margin));
        Assert.Equal(recording.Metrics.Keys, booster.History.Select(history => history.Metric));
        Assert.All(booster.History.Where(_ => rows.GroupSizes.IsEmpty), history =>
            Close.Equal(recording.Metrics[history.Metric], [.. history.Values], 2e-4, history.Metric));
    }

    [Fact]
    public void AModelWithGarbledCategoryNamesRefusesNamesAndTakesCodes()
    {
        var recording = new Recording("3.4.1/category_text");
        using var booster = Booster.Load(Locations.TestData("conformance/damaged/category-names-3.1.3.json"));
        using DMatrix named = recording.Matrix(Recording.Test);
        Exception error = Assert.ThrowsAny<ArgumentException>(() => booster.Predict(named));
        Assert.Matches("town.*garble", error.Message);
        recording.AssertPredictions(
            XGBoostPrediction.Value, booster.Predict(recording.Values(Recording.Test), Recording.Test.RowCount));
    }

    [Fact]
    public void VectorLeavesWithoutCoversRefuseContributions()
    {
        var recording = new Recording("2.1.4/vector_leaves");
        using var booster = Booster.Load(recording.ModelPath());
        using DMatrix rows = recording.Matrix(Recording.Test);
        Assert.Throws<NotSupportedException>(() => booster.Predict(rows, XGBoostPrediction.Contributions));
    }
}
