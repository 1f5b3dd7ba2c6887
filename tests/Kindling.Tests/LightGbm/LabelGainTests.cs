using Kindling.Tests.Conformance;
using static Kindling.Tests.LightGbm.Imported;

namespace Kindling.Tests.LightGbm;

public class LabelGainTests
{
    // The sample scores these rows in ascending order.
    private static readonly float[] Rows = [50, 2, 1, 1, 50, 1, 1, 0, 51, 0, 1, 0];

    [Theory]
    [InlineData("", 1 / 7.0)]
    [InlineData("0,1,2,3", 1 / 3.0)]
    [InlineData("0,0.5,3,100,101", 0.005)]
    public void NdcgTakesTheGainsOfTheFileAlsoOnceItIsSaved(string gains, double expected)
    {
        using Booster imported = Ranker(gains);
        using DMatrix data = Query(3, 2, 1);
        Assert.Equal(expected, imported.Evaluate(data, ["ndcg@1"])["ndcg@1"], 1e-12);
        Assert.All(Enum.GetValues<ModelFormat>(), format =>
        {
            using var booster = Booster.Load(new MemoryStream(imported.Save(format)));
            Assert.Equal(expected, booster.Evaluate(data, ["ndcg@1"])["ndcg@1"], 1e-12);
            Assert.Equal(imported.Save(), booster.Save());
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FurtherTrainingFitsAndScoresByTheGains(bool isSaved)
    {
        using Booster imported = Ranker("0,1,2,3"), plain = Ranker("");
        using Booster linear = isSaved ? Booster.Load(new MemoryStream(imported.Save())) : imported;
        using DMatrix data = Query(3, 2, 1);
        var options = new BoosterOptions { Objective = Objective.RankNdcg, MinChildWeight = 0, Metrics = ["ndcg@1"] };
        Booster Continue(Booster start, BoosterOptions given) =>
            Booster.Train(data, given, 2, new() { InitialModel = start, Validation = [new("valid", data)] });

        using Booster actual = Continue(linear, options), exponential = Continue(plain, options);
        using Booster expected = Continue(plain, options with { ExponentialGain = false });
        Assert.Equal(expected.Dump(), actual.Dump());
        Assert.NotEqual(exponential.Dump(), actual.Dump());
        Assert.Equal(expected.History[0].Values, actual.History[0].Values);
        Assert.Equal(expected.Evaluate(data), actual.Evaluate(data));

        using Booster again = Continue(actual, options), expectedAgain = Continue(expected, options);
        Assert.Equal(expectedAgain.Dump(), again.Dump());
    }

    [Fact]
    public void ALabelWithoutAGainIsRefused()
    {
        using Booster booster = Ranker("0,1,2");
        using DMatrix data = Query(3, 2, 1);
        var error = Assert.Throws<DataValidationException>(() => booster.Evaluate(data));
        Assert.Contains("label_gain has 3 gains", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void GainsThatAreNotNumbersAreRefused() => Assert.Contains(
        "label_gain", Assert.Throws<ModelFormatException>(() => Ranker("0,x")).Message, StringComparison.Ordinal);

    private static Booster Ranker(string gains) =>
        Load(Edit("=regression", "=lambdarank", "[alpha: 0.25]", $"[label_gain: {gains}]"));

    private static DMatrix Query(params float[] labels) =>
        DMatrix.FromDense(Rows, 3, 4, labels, new() { GroupSizes = new[] { 3L }, CategoricalFeatures = [1, 3] });
}
