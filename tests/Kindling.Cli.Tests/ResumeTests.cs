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

        Result result = Run("train SHOPS --label y --drop town --resume ~/start.json --out ~/end.json");

        Assert.Equal(1, result.Status);
        Assert.Contains("has the feature 'town'", result.Error, StringComparison.Ordinal);
    }

    private void WriteClasses(string name, string labels) => File.WriteAllLines(
        PathOf(name),
        ["x,y", .. labels.Split(' ').SelectMany(label => Enumerable.Repeat($"{(int)label[0]},{label}", 30))]);
}
