using System.Text.Json.Nodes;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Models of XGBoost and LightGBM give what the library that trained them gives.</summary>
public class ImportedModelTests : FaultTest
{
    [Fact]
    public void AModelStopsAtItsBestIterationUnlessMoreRoundsAreAskedFor()
    {
        CopyInputs("best-iteration");
        AssertPredicts([2.551f, 7.449f], "~/model.json ~/rows.csv", 1e-3);
        Assert.InRange(Numbers(Succeed("predict ~/model.json ~/rows.csv --rounds 0:").Output)[1], 9, 10);

        Succeed("convert ~/model.json ~/copy.ubj");
        JsonNode summary = Json("inspect ~/copy.ubj");
        Assert.Equal((12, 2), ((int)summary["rounds"]!, (int)summary["default_rounds"]!));
        Assert.Equal(Json("inspect ~/copy.ubj --rounds 2")["features"]!.ToString(), summary["features"]!.ToString());
        Assert.Matches(@"Rounds in use +2\n", Succeed("inspect ~/copy.ubj").Output);

        Assert.Contains("2 rounds", Succeed("convert ~/model.json ~/whole.onnx").Output, StringComparison.Ordinal);
        Succeed("convert ~/model.json ~/best.onnx --rounds 2");
        Assert.Equal(Bytes("best.onnx"), Bytes("whole.onnx"));
    }

    [Fact]
    public void ARankerIsScoredByItsOwnGains()
    {
        CopyInputs("label-gain");
        Succeed("convert ~/model.txt ~/model.json");

        // LightGBM's own 0.9179 ranks tied rows in the file's order. This is the mean over all their orders.
        Assert.All(["model.txt", "model.json"], model => Assert.Equal(
            0.9258,
            (double)Json($"eval ~/{model} ~/rows.csv --label y --group q --metric ndcg@5")["metrics"]!["ndcg@5"]!,
            1e-4));
    }

    [Fact]
    public void AModelThatLostItsCategoriesIsRefused()
    {
        CopyInputs("lightgbm-categories");
        AssertPredicts([0, 10, 20], "~/model.txt ~/rows.csv", 1e-3);
        string text = File.ReadAllText(PathOf("model.txt"));
        Write("cut.txt", text[..text.IndexOf("feature_importances", StringComparison.Ordinal)]);
        Fail("predict ~/cut.txt ~/rows.csv", "cut short after its trees, and the rest may have held the categories of");
    }

    [Fact]
    public void AnOrderedColumnOfTextIsReadByItsNames()
    {
        CopyInputs("ordered-category");
        AssertPredicts([0, 11, 22], "~/text.txt ~/text.csv", 1e-3);
        Succeed("convert ~/text.txt ~/text.json");
        AssertPredicts([0, 11, 22], "~/text.json ~/text.csv", 1e-3);
    }

    [Fact]
    public void AnOrderedColumnThatTheFileDoesNotShowIsRefusedUntilItIsNamed()
    {
        CopyInputs("ordered-category");
        Fail("predict ~/model.txt ~/rows.csv", "'stars' (as an ordered column) or 'shop'");
        string text = File.ReadAllText(PathOf("model.txt"));
        Write("named.txt", text.Replace("[[1, 2, 3]]", """{"stars": [1, 2, 3]}""", StringComparison.Ordinal));
        AssertPredicts([0, 110, 220], "~/named.txt ~/rows.csv", 1e-3);
    }

    [Fact]
    public void ADecimalAtAThresholdGoesTheWayOfItsDouble()
    {
        CopyInputs("double-threshold");
        AssertPredicts([0], "~/model.txt ~/rows.csv", 1e-3);
    }
}
