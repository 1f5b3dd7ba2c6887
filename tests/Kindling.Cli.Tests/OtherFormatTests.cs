using Kindling.Testing;

namespace Kindling.Cli.Tests;

/// <summary>LightGBM's models on the way in, and ONNX on the way out.</summary>
public sealed class OtherFormatTests : ToolTest
{
    public OtherFormatTests()
    {
        File.Copy(Locations.TestData("lightgbm/shop.txt"), PathOf("lightgbm.txt"));
        Write("rows.csv", "floor,age,town,area,y\n7,1,York,50,110.5\n3,1,Köln,50,190.5\n,0,Ayr,,393.5\n");
    }

    [Fact]
    public void EachCommandTakesALightGbmModel()
    {
        Assert.Equal([110.5f, 190.5f, 390.5f], Numbers(Succeed("predict ~/lightgbm.txt ~/rows.csv").Output));
        Assert.Equal(1, (double)Json("eval ~/lightgbm.txt ~/rows.csv --label y --metric mae")["metrics"]!["mae"]!);
        Assert.Matches("town +3 categories", Succeed("inspect ~/lightgbm.txt").Output);

        Succeed("report ~/lightgbm.txt ~/rows.csv --label y --out ~/report.html");
        Assert.Contains("York", File.ReadAllText(PathOf("report.html")), StringComparison.Ordinal);

        Succeed("convert ~/lightgbm.txt ~/model.json");
        Assert.Equal(Succeed("predict ~/lightgbm.txt ~/rows.csv"), Succeed("predict ~/model.json ~/rows.csv"));
    }

    [Fact]
    public void ConvertWritesOnnxOfTheChosenRounds()
    {
        Succeed("convert ~/lightgbm.txt ~/whole.onnx");
        Succeed("convert ~/lightgbm.txt ~/part.onnx --rounds 1");

        Assert.Contains("TreeEnsembleRegressor", File.ReadAllText(PathOf("part.onnx")), StringComparison.Ordinal);
        Assert.True(Bytes("part.onnx").Length < Bytes("whole.onnx").Length);
    }
}
