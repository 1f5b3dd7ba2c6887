using System.Text.Json.Nodes;

namespace Kindling.Cli.Tests;

public sealed class CrossValidateTests : ToolTest
{
    [Fact]
    public void StratifiedFoldsClassifyIrises()
    {
        JsonNode result = Json("cv IRIS --label Species --folds 3 --stratified --rounds 10 -p eval_metric=merror");

        Assert.Equal(3, (int)result["folds"]!);
        Assert.Equal(10, result["deviations"]!["merror"]!.AsArray().Count);
        Assert.InRange((double)result["metrics"]!["merror"]![9]!, (double)result["train_metrics"]!["merror"]![9]!, 0.1);
    }

    [Fact]
    public void AGroupIsNeverOnBothSidesOfAFold()
    {
        // The label is noise that each floor has in common, and the feature gives the floor away.
        File.WriteAllLines(
            PathOf("floors.csv"),
            ["id,x,y", .. Shops.Select(shop => $"{shop.Floor},{shop.Floor},{shop.Floor * 7 % 12}.5")]);
        double Error(string flags) =>
            (double)Json($"cv ~/floors.csv --label y --features x --rounds 20 {flags}")["metrics"]!["rmse"]![19]!;

        Assert.InRange(Error(""), 0, 0.1);
        Assert.InRange(Error("--group id"), 3, 12);
    }

    [Theory]
    [InlineData("", "binary:logistic")]
    [InlineData("-p eval_metric=ndcg", "rank:ndcg")]
    public void GroupsChooseRankingOnlyWithARankingMetric(string flags, string objective)
    {
        WriteShops("sold.csv", shop => $"{shop.Floor % 2}");

        Assert.Equal(
            objective, (string?)Json($"cv ~/sold.csv --label y --group street --rounds 2 {flags}")["objective"]);
    }

    [Fact]
    public void EarlyStoppingReportsTheBestRound()
    {
        const string Command = "cv IRIS --label Species --early-stopping 3";

        int rounds = (int)Json(Command)["rounds"]!;

        Assert.InRange(rounds, 2, 99);
        Assert.Matches(
            $@"after {rounds} rounds, the best:\ntrain +mlogloss .*\ntest +mlogloss +0\.\d+ +\+/- ",
            Succeed(Command).Output);
    }
}
