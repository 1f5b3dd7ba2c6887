using System.Text.Json.Nodes;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

public sealed class PredictTests : ToolTest
{
    public PredictTests() => Succeed("train SHOPS --label y --features size,town --rounds 4 --out ~/model.json");

    [Theory]
    [InlineData("", "prediction")]
    [InlineData("--output margin", "margin")]
    [InlineData("--output leaf", "tree_0,tree_1,tree_2,tree_3")]
    [InlineData("--output leaf --rounds 1:3", "tree_1,tree_2")]
    [InlineData("--output contributions", "size,town,bias")]
    [InlineData(
        "--output interactions",
        "size*size,size*town,size*bias,town*size,town*town,town*bias,bias*size,bias*town,bias*bias")]
    public void EachOutputHasAHeaderAndALineForEachRow(string flags, string header)
    {
        string[] lines = Lines(Succeed($"predict ~/model.json SHOPS {flags}").Output);

        Assert.Equal(header, lines[0]);
        Assert.Equal(Shops.Count + 1, lines.Length);
        Assert.All(lines, line => Assert.Equal(header.Count(','), line.Count(',')));
    }

    [Fact]
    public void OutputsAreNamedAfterTheirClasses()
    {
        Succeed("train IRIS --label Species --features Petal.Width --rounds 1 --out ~/iris.json");

        Assert.Equal(
            "prediction_setosa,prediction_versicolor,prediction_virginica",
            Lines(Succeed("predict ~/iris.json IRIS").Output)[0]);
        Assert.StartsWith(
            "Petal.Width_setosa,bias_setosa,Petal.Width_versicolor,",
            Succeed("predict ~/iris.json IRIS --output contributions").Output,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("value")]
    [InlineData("margin")]
    [InlineData("leaf")]
    [InlineData("contributions")]
    [InlineData("interactions")]
    public void AnXGBoostModelGivesItsRecordedAnswers(string output)
    {
        string recording = Locations.TestData("conformance/xgboost-1.7.4/softprob");
        File.Copy(Path.Combine(recording, "model.ubj"), PathOf("xgboost.ubj"));
        File.Copy(Locations.TestData("conformance/test.csv"), PathOf("test.csv"));
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Path.Combine(recording, "expected.json")))!;
        float[] recorded = [.. expected[output]!.AsArray().SelectMany(row => row!.AsArray().GetValues<float>())];

        float[] predicted = Numbers(Succeed($"predict ~/xgboost.ubj ~/test.csv --output {output}").Output);

        Assert.NotEmpty(recorded);
        Assert.Equal(recorded, predicted.Take(recorded.Length), (a, b) => Math.Abs(a - b) <= 2e-4);
    }

    [Fact]
    public void ColumnsAreMatchedByNameAndExtraOnesAreIgnored()
    {
        Write("plain.csv", "size,town\n1,Oslo\n9,Cork\n");
        Write("mixed.csv", "note;town;y;size\n1;Oslo;;1\nx;Cork;oops;9\n");
        Write("short.csv", "size\n1\n");

        Assert.Equal(Succeed("predict ~/model.json ~/plain.csv"), Succeed("predict ~/model.json ~/mixed.csv"));
        Fail("predict ~/model.json ~/short.csv", "there is no column 'town'");
    }

    [Fact]
    public void AnUnseenCategoryIsMissingAndGetsAWarning()
    {
        Write("new.csv", "size,town\n1,\n1,7\n,\n");

        Result result = Succeed("predict ~/model.json ~/new.csv");

        Assert.True(Numbers(result.Output) is [float missing, float unseen, _] && missing == unseen);
        Assert.Contains("line 3, column 'town': training never saw '7'", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ABaseMarginReplacesTheIntercept()
    {
        Write("offsets.csv", "size,town,offset\n1,Oslo,0\n1,Oslo,10\n");

        float[] values = Numbers(Succeed("predict ~/model.json ~/offsets.csv --base-margin offset").Output);

        Assert.Equal(10, values[1] - values[0], 1e-4);
    }

    [Fact]
    public void NamelessFeaturesAreTakenInOrderOnlyWhenThatIsSafe()
    {
        using DMatrix data = DMatrix.FromDense(new float[] { 1, 5, 2, 5 }, 2, 2, new float[] { 0, 9 });
        using Booster model = Booster.Train(data, new BoosterOptions(), rounds: 2);
        model.Save(PathOf("nameless.json"));
        Write("ordered.csv", "a,b\n1,5\n2,5\n");
        Write("numbered.csv", "f1,y,f0\n5,0,1\n5,9,2\n");
        Write("headless.csv", "1,5\n2,5\n");

        Fail("predict ~/nameless.json ~/ordered.csv", "no names to match");
        Assert.Equal(
            model.Predict(data), Numbers(Succeed("predict ~/nameless.json ~/ordered.csv --features a,b").Output));
        Assert.Equal(model.Predict(data), Numbers(Succeed("predict ~/nameless.json ~/numbered.csv").Output));
        Assert.Equal(model.Predict(data), Numbers(Succeed("predict ~/nameless.json ~/headless.csv").Output));
        Fail("predict ~/nameless.json SHOPS", "6 columns for the model's 2 features");
    }

    [Fact]
    public void AFileGetsThePredictionsAndJsonGetsTheTimes()
    {
        JsonNode result = Json("predict ~/model.json SHOPS --out ~/out.csv");

        Assert.Equal(["read", "predict"], result["seconds"]!.AsObject().Select(time => time.Key));
        Assert.Equal(Succeed("predict ~/model.json SHOPS").Output, File.ReadAllText(PathOf("out.csv")));
    }

    [Fact]
    public void AFileOfNoRowsGivesAHeader()
    {
        Write("none.csv", "size,town\n");

        Assert.Equal("prediction\n", Succeed("predict ~/model.json ~/none.csv").Output);
    }

    [Fact]
    public void AFailureLateInAFileLeavesTheOldOutputAndNothingElse()
    {
        Write("late.csv", $"size,town\n{string.Concat(Enumerable.Repeat("1,Oslo\n", 70_000))}inf,Oslo\n");
        Write("out.csv", "old");
        string[] before = Directory.GetFiles(Folder);

        Fail("predict ~/model.json ~/late.csv --out ~/out.csv", "late.csv, line 70002, column 'size'");

        Assert.Equal("old", File.ReadAllText(PathOf("out.csv")));
        Assert.Equivalent(before, Directory.GetFiles(Folder), strict: true);
    }
}
