using System.Text.Json.Nodes;

namespace Kindling.Cli.Tests;

/// <summary>The objective that labels choose, and the map from labels to classes.</summary>
public sealed class LabelTests : ToolTest
{
    private const string Train = "train SHOPS --label y --features size,town --rounds 10 --out ~/model.json";

    [Theory]
    [InlineData("no|yes", "", "binary:logistic")]
    [InlineData("0|1", "", "binary:logistic")]
    [InlineData("-1|1", "", "binary:logistic")]
    [InlineData("2|4", "-p objective=binary:hinge", "binary:hinge")]
    [InlineData("yes|no", "-p objective=binary:logitraw", "binary:logitraw")]
    [InlineData("small|large|\"so, so\"", "", "multi:softprob")]
    [InlineData("0|1|2", "", "multi:softprob")]
    [InlineData("1|2|3", "", "multi:softprob")]
    [InlineData("1|2|3", "-p objective=multi:softprob -p num_class=3", "multi:softprob")]
    [InlineData("0|1|3", "-p objective=multi:softprob -p num_class=5", "multi:softprob")]
    [InlineData("5|10|200", "-p objective=multi:softmax", "multi:softmax")]
    [InlineData("1|2|3+", "--categorical y", "multi:softprob")]
    public void PredictedClassesAreSpelledAsTheLabelsWere(string spellings, string flags, string objective)
    {
        string[] classes = spellings.Split('|');
        string ClassOf(Shop shop) => classes[(int)(shop.Size / 10 * classes.Length)];
        WriteShops("shops.csv", shop => $"{ClassOf(shop)}");
        string error = classes.Length == 2 ? "error" : "merror";

        Result trained = Succeed($"{Train} {flags} -p max_bin=512 --valid COPY");

        Assert.Contains(objective, trained.Output, StringComparison.Ordinal);
        Assert.Equal(
            !flags.Contains("objective", StringComparison.Ordinal),
            trained.Error.Contains($"Chose {objective}", StringComparison.Ordinal));
        Assert.Equal(
            ["class", .. Shops.Select(ClassOf)], Lines(Succeed("predict ~/model.json SHOPS --output class").Output));
        Assert.True((double)Json($"eval ~/model.json SHOPS --metric {error}")["metrics"]![error]! < 0.02);
    }

    [Theory]
    [InlineData("0.5|1.5|2.5", "", "reg:squarederror")]
    [InlineData("3|4|5", "", "reg:squarederror")]
    [InlineData("0|1|7", "", "reg:squarederror")]
    [InlineData("4", "", "reg:squarederror")]
    [InlineData("1|2|3", "-p objective=reg:squarederror", "reg:squarederror")]
    [InlineData("1|2|3", "-p objective=reg:gamma", "reg:gamma")]
    [InlineData("0|1|2", "--group street", "rank:ndcg")]
    public void OtherLabelsStayNumbers(string spellings, string flags, string objective)
    {
        string[] labels = spellings.Split('|');
        WriteShops("shops.csv", shop => $"{labels[shop.Floor % labels.Length]}");

        JsonNode result = Json($"{Train} {flags}");

        Assert.Equal(objective, (string?)result["objective"]);
        Assert.Null(result["classes"]);
    }

    [Fact]
    public void HeldOutLabelsUseTheMapOfTheTrainingLabels()
    {
        WriteShops("shops.csv", shop => $"{(shop.Size < 3 ? 1 : shop.Size < 6 ? 2 : 3)}");
        Write("last.csv", "y,town,size\n3.0,Oslo,9\n3,Cork,8\n");
        Write("strange.csv", "y,town,size\n3,Oslo,9\n\n4,Cork,8\n");

        Assert.Equal(0, (double)Json($"{Train} --valid ~/last.csv -p eval_metric=merror")["metrics"]!["merror"]![9]!);
        Fail(
            "eval ~/model.json ~/strange.csv",
            "strange.csv, line 4, column 'y': '4' is not one of the classes, which are 1, 2, 3.");
    }

    [Theory]
    [InlineData("2,0", "3,0")]
    [InlineData("1,0", "1.000")]
    [InlineData("5", "1,000.0")]
    public void ClassesAreFoundInAnyNotation(string low, string high)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 40).Select(row => $"{row};{(row < 20 ? low : high)}");
        File.WriteAllLines(PathOf("two.csv"), ["x;y", .. rows]);

        JsonNode trained = Json(
            $"train ~/two.csv --label y --valid {CopyOf("two.csv")} -p eval_metric=error --rounds 1 --out ~/m.json");

        Assert.Equal(0, (double)trained["metrics"]!["error"]![0]!);
        Assert.Equal(0, (double)Json("eval ~/m.json ~/two.csv --metric error")["metrics"]!["error"]!);
        Succeed("report ~/m.json ~/two.csv --out ~/report.html");
    }

    [Theory]
    [InlineData("reg:squarederror", "line 2, column 'Species': 'setosa' is a class")]
    [InlineData("binary:logistic", "needs two classes, but there are 3")]
    public void ClassesThatAnObjectiveCannotTakeAreRefused(string objective, string cause) =>
        Fail($"train IRIS --label Species -p objective={objective} --out ~/model.json", cause);

    [Fact]
    public void SeveralLabelsAreTargetsOrSurvivalBounds()
    {
        Write("times.csv", "age,low,high\n1,5,inf\n2,3,4\n3,1,1\n");

        Succeed("train SHOPS --label y,floor --rounds 2 --out ~/targets.json");
        Succeed("train ~/times.csv --label low,high -p objective=survival:aft --rounds 2 --out ~/aft.json");

        Assert.Equal("prediction_y,prediction_floor", Lines(Succeed("predict ~/targets.json SHOPS").Output)[0]);
        Assert.Equal(3, Numbers(Succeed("predict ~/aft.json ~/times.csv").Output).Length);
    }
}
