namespace Kindling.Cli.Tests.Faults;

/// <summary>More training adds to a schema, and never changes how the earlier trees read a row.</summary>
public class ContinuingTests : FaultTest
{
    [Fact]
    public void WhatLibSvmOmitsKeepsItsMeaning()
    {
        Write("first.svm", Repeat("0.5 0:0 1:1\n100.5 1:1\n0.5 0:1 1:1\n"));
        Write("second.svm", Repeat("0.5 0:0 1:1\n0.5 0:1 1:1\n"));
        Write("row.svm", "0 1:1\n");
        Succeed("train ~/first.svm --rounds 100 --out ~/first.json");
        Succeed("train ~/second.svm --resume ~/first.json --rounds 101 --out ~/model.json");
        AssertPredicts([100.5f], "~/model.json ~/row.svm");
    }

    [Fact]
    public void LibSvmBringsNewCodes()
    {
        using var codes = DMatrix.FromDense(
            new[] { 0, 1, float.NaN }, 3, 1, new[] { 10f, 20, 50 }, new() { CategoricalFeatures = [0] });
        using Booster first = Booster.Train(codes, new(), rounds: 1);
        first.Save(PathOf("first.json"));
        Write("second.svm", Repeat("10.5 0:0\n90.5 0:3\n50.5\n"));
        Write("rows.svm", "0 0:0\n0 0:3\n0 0:2\n");
        Succeed("train ~/second.svm --resume ~/first.json --rounds 100 --out ~/model.json");
        AssertPredicts([10.5f, 90.5f, 50.5f], "~/model.json ~/rows.svm");
    }

    [Fact]
    public void ShortYearsKeepTheirCentury()
    {
        Write("first.csv", "born,y\n" + Repeat("1940-01-01,85.5\n1950-01-01,75.5\n"));
        Write("second.csv", "born,y\n2005-01-01,75.5\n");
        Write("row.csv", "born\n1/15/40\n");
        Succeed("train ~/first.csv --label y --rounds 100 --out ~/first.json");
        Train("~/second.csv --resume ~/first.json --rounds 101").Dispose();
        AssertPredicts([85.5f], "~/model.json ~/row.csv");
    }

    [Theory]
    [InlineData("B", "b")]
    [InlineData("7", "007")]
    public void ASecondSpellingBesideAKnownOneIsANewCategory(string known, string added)
    {
        Write("first.csv", "kind,y\n" + Repeat($"A,10.5\n{known},20.5\n"));
        Write("second.csv", "kind,y\n" + Repeat($"a,10.5\n{known},20.5\n{added},200.5\n"));
        Succeed("train ~/first.csv --label y --categorical kind --rounds 100 --out ~/first.json");
        using Booster model = Train("~/second.csv --resume ~/first.json --rounds 200");
        AssertNear([10.5f, 20.5f, 200.5f], Predict(model, ("kind", ["A", known, added])));
        Assert.Equal(3, model.GetCategories(0)!.Count);
    }

    [Fact]
    public void AnArrayBringsNewCodes()
    {
        using DMatrix first = Table(
            new() { Labels = ["y"], Categorical = ["store"] }, ("store", [1, 3]), ("y", [10.0, 30.0]));
        float[] codes = [1, 2, 3, 5];
        using var second = DMatrix.FromDense(codes, 4, 1, new[] { 10f, 20, 30, 50 });
        using var earlier = Booster.Train(first, new(), 10);
        using var model = Booster.Train(second, new(), 100, new TrainingOptions { InitialModel = earlier });
        AssertNear([10, 20, 30, 50], model.Predict(codes, 4));
    }

    [Fact]
    public void AnEmptyColumnDoesNotBecomeAListOfAddresses()
    {
        Write("first.csv", "x,note,y\n" + Repeat("0,,0.5\n1,,1.5\n"));
        Write(
            "second.csv", "x,note,y\n" + string.Concat(Enumerable.Range(0, 30).Select(row => $"0,p{row}@a.org,0.5\n")));
        Succeed("train ~/first.csv --label y --rounds 100 --out ~/first.json");
        Train("~/second.csv --resume ~/first.json --rounds 101").Dispose();
        Assert.DoesNotContain("a.org", Succeed("inspect ~/model.json --json").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void AFeatureThatAnotherLibraryHasSinceSplitOnIsNotEmpty()
    {
        Write("t.csv", "x,y\n" + Repeat("0,0.5\n1,10.5\n"));
        Train("~/t.csv").Dispose();
        string file = File.ReadAllText(PathOf("model.json"));
        const string Counted = """\"count\":10,\"missing_count\":0,\"minimum\":0E0""";
        Assert.Contains(Counted, file, StringComparison.Ordinal);
        Write("model.json", file.Replace(Counted, Counted.Replace("10", "0"), StringComparison.Ordinal));
        AssertNear([0.5f, 10.5f], Numbers(Succeed("predict ~/model.json ~/t.csv").Output)[..2]);
    }

    private static string Repeat(string rows) => string.Concat(Enumerable.Repeat(rows, 5));
}
