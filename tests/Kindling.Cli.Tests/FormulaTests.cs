using Kindling.Cli.Output;

namespace Kindling.Cli.Tests;

/// <summary>No name that the tool writes as CSV can run in a spreadsheet.</summary>
public sealed class FormulaTests : ToolTest
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-1+A1", "'-1+A1")]
    [InlineData("-Infinity", "'-Infinity")]
    [InlineData("@SUM(A1,A2)", "\"'@SUM(A1,A2)\"")]
    [InlineData("\t=A1", "\"'\t=A1\"")]
    [InlineData("a;=A1", "\"a;=A1\"")]
    [InlineData("-1", "-1")]
    [InlineData("+1.5e3", "+1.5e3")]
    [InlineData("a=b", "a=b")]
    public void AFormulaIsMarkedAsTextAndANumberIsNot(string name, string field) =>
        Assert.Equal(field, Csv.Field(name));

    [Fact]
    public void PredictGuardsItsHeaderAndItsClasses()
    {
        Write("data.csv", "=A1,y\n" + string.Concat(Enumerable.Repeat("1,@B1\n2,=B2\n", 20)));
        Succeed("train ~/data.csv --label y --rounds 2 --out ~/model.json");

        string[] Predict(string kind) => Lines(Succeed($"predict ~/model.json ~/data.csv --output {kind}").Output);

        Assert.Equal(["class", "'@B1", "'=B2"], Predict("class")[..3]);
        Assert.Equal("'=A1,bias", Predict("contributions")[0]);
        Assert.Equal("'=A1*=A1,'=A1*bias,bias*=A1,bias*bias", Predict("interactions")[0]);
    }
}
