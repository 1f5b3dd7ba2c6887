using Kindling.Testing;

namespace Kindling.Cli.Tests;

public sealed class ResumeTests : ToolTest
{
    private const string Start = "train ~/first.csv --label y --rounds 2 --out ~/start.json";
    private const string Resume = "train ~/second.csv --label y --rounds 20 --resume ~/start.json --out ~/end.json";

    [Theory]
    [InlineData("1 2 3", "1 2")]
    [InlineData("1 2 3", "2 3")]
    [InlineData("0 1 2", "0 2")]
    [InlineData("a b c", "b c")]
    public void TheModelDecidesTheClasses(string first, string second)
    {
        WriteClasses("first.csv", first);
        WriteClasses("second.csv", second);
        Succeed(Start);

        Succeed(Resume);

        Assert.Equal(
            second.Split(' '), Lines(Succeed("predict ~/end.json ~/second.csv --output class").Output)[1..].Distinct());
    }

    [Fact]
    public void ANewClassIsRefused()
    {
        WriteClasses("first.csv", "1 2 3");
        WriteClasses("second.csv", "2 3 4");
        Succeed(Start);

        Result result = Run(Resume);

        Assert.Equal(1, result.Status);
        Assert.Contains("'4' is not one of the classes", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(94100)]
    public void TheModelDecidesTheTypes(int firstPostcode)
    {
        string[] lines = ["zip,y", .. Shops.Select(shop => $"{firstPostcode + shop.Floor},{shop.Floor % 5}.5")];
        File.WriteAllLines(PathOf("first.csv"), lines);
        File.WriteAllLines(PathOf("second.csv"), lines);
        Succeed($"{Start} --categorical zip");
        Succeed("train ~/first.csv --label y --rounds 20 --categorical zip --out ~/unbroken.json");

        Succeed(Resume);

        Assert.Equal(Bytes("unbroken.json"), Bytes("end.json"));
    }

    [Fact]
    public void AFeatureOfTheModelCannotBeDropped()
    {
        Succeed("train SHOPS --label y --rounds 1 --out ~/start.json");

        Result result = Run("train SHOPS --label y --drop town --resume ~/start.json --rounds 100 --out ~/end.json");

        Assert.Equal(1, result.Status);
        Assert.Contains("has the feature 'town'", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void WhatIsNotGivenCarriesOver()
    {
        const string Parameters = "-p eta=0.01 -p max_depth=2 -p monotone_constraints=(-1)";
        File.Copy(Locations.TestData("faults/resume-forgets-parameters/t.csv"), PathOf("t.csv"));
        const string Train = "train ~/t.csv --label y";
        Succeed($"{Train} --rounds 20 {Parameters} --out ~/start.json");
        Succeed($"{Train} --rounds 40 {Parameters} --out ~/unbroken.json");

        Succeed($"{Train} --rounds 40 --resume ~/start.json --out ~/end.json");
        Succeed($"{Train} --rounds 40 --resume ~/start.json -p eta=0.3 --out ~/faster.json");

        Assert.Equal(Bytes("unbroken.json"), Bytes("end.json"));
        using var faster = Booster.Load(PathOf("faster.json"));
        Assert.Equal(
            new Dictionary<string, string> { ["eta"] = "0.3", ["max_depth"] = "2", ["monotone_constraints"] = "(-1)" },
            faster.Parameters);
    }

    [Fact]
    public void TheObjectiveTheMetricsAndTheSeedCarryOver()
    {
        const string Train = "train SHOPS --label y --valid COPY";
        const string Parameters = "-p objective=reg:gamma -p eval_metric=mae -p seed=7 -p subsample=0.5";
        Succeed($"{Train} --rounds 3 {Parameters} --out ~/start.json");
        Succeed($"{Train} --rounds 6 {Parameters} --out ~/unbroken.json");

        Succeed($"{Train} --rounds 6 --resume ~/start.json --out ~/end.json");

        Assert.Equal(Bytes("unbroken.json"), Bytes("end.json"));
    }

    private void WriteClasses(string name, string labels) => File.WriteAllLines(
        PathOf(name),
        ["x,y", .. labels.Split(' ').SelectMany(label => Enumerable.Repeat($"{(int)label[0]},{label}", 30))]);
}
