using System.Text.Json.Nodes;

namespace Kindling.Cli.Tests;

/// <summary>The commands that start from a model: <c>eval</c>, <c>inspect</c> and <c>convert</c>.</summary>
public sealed class ModelCommandTests : ToolTest
{
    public ModelCommandTests() =>
        Succeed("train SHOPS --label y --features floor,town,size --rounds 6 --out ~/model.json");

    [Fact]
    public void EvalScoresThePredictionsWithTheWeights()
    {
        float[] predictions = Numbers(Succeed("predict ~/model.json SHOPS").Output);
        double error =
            Shops.Zip(predictions, (shop, value) => shop.Weight * (double)Math.Abs(shop.Sales - value)).Sum();

        JsonNode metrics = Json("eval ~/model.json SHOPS --metric mae,rmse --weight weight")["metrics"]!;

        Assert.Equal(["mae", "rmse"], metrics.AsObject().Select(metric => metric.Key));
        Assert.Equal(error / Shops.Sum(shop => shop.Weight), (double)metrics["mae"]!, 1e-5);
        Assert.Matches(@"^rmse  \d\.\d+\n$", Succeed("eval ~/model.json SHOPS").Output);
    }

    [Fact]
    public void InspectRanksTheFeatures()
    {
        using Booster model = Booster.Load(PathOf("model.json"));

        string summary = Succeed("inspect ~/model.json").Output;
        JsonArray features = Json("inspect ~/model.json --importance cover")["features"]!.AsArray();

        Assert.Matches(@"Objective +reg:squarederror\n", summary);
        Assert.Matches(@"total_gain\nsize +number .*\ntown +5 categories .*\nfloor +number .*\n$", summary);
        Assert.Equal(
            model.GetImportance(ImportanceKind.Cover), features.Select(feature => (double)feature!["importance"]!));
    }

    [Fact]
    public void InspectDumpsTheTreesOfSomeRounds()
    {
        Assert.Equal(6, JsonNode.Parse(Succeed("inspect ~/model.json --dump json").Output)!.AsArray().Count);
        Assert.Equal(2, Succeed("inspect ~/model.json --dump dot --rounds 4:").Output.AsSpan().Count("digraph"));
        Assert.Matches(
            @"^booster\[0\]:\n0:\[size<.*gain=", Succeed("inspect ~/model.json --dump text --statistics").Output);
    }

    [Fact]
    public void ConvertingThereAndBackLosesNothing()
    {
        Succeed("convert ~/model.json ~/model.ubj");
        Succeed("convert ~/model.ubj ~/back.json");

        Assert.NotEqual(Bytes("model.json"), Bytes("model.ubj"));
        Assert.Equal(Bytes("model.json"), Bytes("back.json"));
    }

    [Theory]
    [InlineData("3", 3)]
    [InlineData(":2", 2)]
    [InlineData("2:6", 4)]
    public void ASlicePredictsAsItsRoundsDo(string range, int rounds)
    {
        Succeed($"convert ~/model.json ~/slice.json --rounds {range}");

        Assert.Equal(rounds, (int)Json("inspect ~/slice.json")["rounds"]!);
        Assert.Equal(Succeed($"predict ~/model.json SHOPS --rounds {range}"), Succeed("predict ~/slice.json SHOPS"));
    }
}
