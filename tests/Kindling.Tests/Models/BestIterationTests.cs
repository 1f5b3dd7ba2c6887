using System.Text;
using System.Text.Json.Nodes;
using Kindling.Tests.Conformance;
using static Kindling.Tests.Models.ModelSamples;

namespace Kindling.Tests.Models;

/// <summary>XGBoost keeps the rounds after the best one, which are not meant to predict.</summary>
public class BestIterationTests
{
    [Theory]
    [InlineData("3.4.1/squarederror")]
    [InlineData("3.4.1/softprob")]
    [InlineData("3.4.1/forest")]
    [InlineData("3.4.1/dart")]
    [InlineData("3.4.1/vector_leaves")]
    public void AModelPredictsExplainsAndScoresUpToItsBestRound(string name)
    {
        var recording = new Recording(name);
        using Booster whole = Booster.Load(recording.ModelPath()), best = whole.Slice(..2);
        using Booster marked = whole.WithAttribute("best_iteration", "1");
        using var booster = Booster.Load(new MemoryStream(marked.Save(ModelFormat.Ubjson)));
        using DMatrix data = recording.Matrix(Recording.Test);
        float[] row = recording.Values(Recording.Test)[..booster.FeatureCount];

        Assert.Equal((whole.Rounds, 2), (booster.Rounds, booster.DefaultRounds));
        Assert.All(Enum.GetValues<PredictionKind>(), kind =>
        {
            var options = new PredictionOptions { Kind = kind };
            Assert.Equal(best.Predict(data, options), booster.Predict(data, options));
            Assert.Equal(best.Predict(row, options), booster.Predict(row, options));
            Assert.Equal(whole.Predict(data, options), booster.Predict(data, options with { Rounds = .. }));
        });
        Assert.Equal(best.Evaluate(data), booster.Evaluate(data));
        Assert.Equal(best.GetImportance(), booster.GetImportance());
        Assert.Equal(whole.Dump(), booster.Dump());

        using Booster all = booster.Slice(..);
        Assert.Equal(whole.Predict(data), all.Predict(data));
    }

    [Theory]
    [InlineData("3.4.1/logistic", "-1")]
    [InlineData("3.4.1/logistic", "400")]
    [InlineData("3.4.1/logistic", "2147483647")]
    [InlineData("3.4.1/logistic", "soon")]
    [InlineData("3.4.1/linear", "0")]
    public void ABestIterationThatNamesNoRoundOfTreesIsIgnored(string name, string best)
    {
        var recording = new Recording(name);
        using Booster whole = Booster.Load(recording.ModelPath());
        using Booster booster = whole.WithAttribute("best_iteration", best);
        using DMatrix data = recording.Matrix(Recording.Test);
        Assert.Equal(whole.Rounds, booster.DefaultRounds);
        Assert.Equal(whole.Predict(data), booster.Predict(data));
    }

    [Fact]
    public void FurtherTrainingGoesOnFromEveryRoundAndForgetsTheBest()
    {
        var recording = new Recording("3.4.1/squarederror");
        using Booster whole = Booster.Load(recording.ModelPath()), marked = whole.WithAttribute("best_iteration", "1");
        using DMatrix data = recording.Matrix(Recording.Training);
        using var expected = Booster.Train(data, new(), 2, new() { InitialModel = whole });
        using var actual = Booster.Train(data, new(), 2, new() { InitialModel = marked });
        Assert.Equal(whole.Rounds + 2, actual.DefaultRounds);
        Assert.Equal(expected.Predict(data), actual.Predict(data));
    }

    // Such a file has no num_parallel_tree, and its best iteration counts rounds of several trees.
    [Theory]
    [InlineData("best_ntree_limit")]
    [InlineData("best_ntreelimit")]
    public void TheLimitOnTreesShowsTheRoundsOfAnOldForest(string attribute)
    {
        byte[] old = Edit("1.7.4/squarederror", Forest + ".gbtree_model_param.num_parallel_tree", null);
        JsonNode root = JsonNode.Parse(old)!;
        root.At("learner.attributes").ReplaceWith(new JsonObject { ["best_iteration"] = "0", [attribute] = "2" });
        using var booster = Booster.Load(new MemoryStream(Encoding.UTF8.GetBytes(root.ToJsonString())));
        Assert.Equal((2, 1), (booster.Rounds, booster.DefaultRounds));
        Assert.Equal(2, booster.GetPredictionWidth(new() { Kind = PredictionKind.Leaf }));
    }
}
