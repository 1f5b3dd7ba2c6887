using System.Text.Json.Nodes;

namespace Kindling.Cli.Tests;

/// <summary>The commands <c>kmeans</c>, <c>pca</c> and <c>linreg</c>, and <c>predict</c> on their models.</summary>
public sealed class NumericTests : ToolTest
{
    [Fact]
    public void KMeansGivesCentresAndPredictsClusters()
    {
        Write("rows.csv", "x,y\n0,0\n1,1\n9,8\n8,9\n");
        Write("new.csv", "note,y,x\nfar,7,9\nnear,0,1\n");
        JsonNode result = Json("kmeans ~/rows.csv --k 2 --out ~/model.json");
        int low = (double)result["centers"]![0]![0]! < 1 ? 0 : 1;
        Assert.Equal([0.5, 0.5], Values(result["centers"]![low]));
        Assert.Equal([8.5, 8.5], Values(result["centers"]![1 - low]));
        Assert.Equal([2, 2], Values(result["clusterSizes"]));
        Assert.Equal(2, (double)result["cost"]!);
        Assert.Equal($"prediction\n{1 - low}\n{low}\n", Succeed("predict ~/model.json ~/new.csv").Output);
        Assert.Matches(
            @"Cost 2, .*\ncluster +0 +1\nrows +2 +2\nx +\d\.5 +\d\.5\n", Succeed("kmeans ~/rows.csv").Output);
    }

    [Fact]
    public void PcaGivesComponentsAndProjects()
    {
        Write("rows.csv", "a,b,c,d,e\n0,1,0,7,0\n2,0,3,4,5\n4,0,0,6,7\n");
        JsonNode result = Json("pca ~/rows.csv --k 2 --out ~/model.json");
        Assert.Equal([0.7944, 0.2056], Values(result["explainedVariance"]).Select(share => Math.Round(share, 4)));
        Assert.Equal([5, 5], result["components"]!.AsArray().Select(component => Values(component).Length));
        string projected = Succeed("predict ~/model.json ~/rows.csv").Output;
        Assert.Equal("pc1,pc2", Lines(projected)[0]);
        Assert.Equal([1.6486, 4.0133], Numbers(projected)[..2].Select(value => Math.Round(Math.Abs((double)value), 4)));

        Succeed("pca ~/rows.csv --k 1 --center --out ~/model.json");
        Assert.Equal(0, Numbers(Succeed("predict ~/model.json ~/rows.csv").Output).Sum(), 1e-5);
    }

    [Fact]
    public void LinregGivesCoefficientsAndPredicts()
    {
        Write("rows.csv", "a,b,y\n1,0,1\n0,1,0\n");
        JsonNode result = Json("linreg ~/rows.csv --label y --out ~/model.json");
        Assert.Equal([0.5, -0.5], Values(result["coefficients"]).Select(value => Math.Round(value, 12)));
        Assert.Equal(0.5, (double)result["intercept"]!, 1e-12);
        Assert.Equal(2, (int)Json("predict ~/model.json ~/rows.csv --out ~/out.csv")["rows"]!);
        Assert.Equal([1, 0], Numbers(File.ReadAllText(PathOf("out.csv"))).Select(value => Math.Round(value, 6)));
        Assert.Equal(
            [0, 0], Values(Json("linreg ~/rows.csv --label y -p regParam=9 -p elasticNetParam=1")["coefficients"]));
    }

    [Fact]
    public void WhatALibSvmRowOmitsIsZero()
    {
        Write("rows.libsvm", "2 0:1\n-3 1:1\n-1 0:1 1:1\n0\n");
        JsonNode result = Json("linreg ~/rows.libsvm --out ~/model.json");
        Assert.Equal([2, -3], Values(result["coefficients"]).Select(value => Math.Round(value, 9)));
        Write("new.libsvm", "0 0:4\n");
        Assert.Equal(8, Assert.Single(Numbers(Succeed("predict ~/model.json ~/new.libsvm").Output)), 1e-5);
    }

    [Theory]
    [InlineData("kmeans ~/gap.csv", "line 3, column 'b': The value is missing")]
    [InlineData("predict ~/model.json ~/gap.csv", "line 3, column 'b': The value is missing")]
    [InlineData("kmeans IRIS --k 3", "--drop \"Species\"")]
    [InlineData("kmeans IRIS --features Species", "take it out of --features")]
    [InlineData("kmeans ~/rows.csv -p maxIters=3", "Did you mean 'maxIter'?")]
    [InlineData("linreg ~/rows.csv", "add --label COL")]
    [InlineData("pca ~/rows.csv", "--k N")]
    [InlineData("pca ~/rows.csv --k 3", "only 2 features")]
    [InlineData("linreg ~/rows.csv --label b -p loss=huber", "loss=huber is refused")]
    [InlineData("predict ~/model.json ~/rows.csv --output leaf", "--output is for boosted models")]
    [InlineData("inspect ~/model.json", "is a k-means model, not a boosted model")]
    [InlineData("eval ~/model.json ~/rows.csv", "is a k-means model, not a boosted model")]
    public void BadInputNamesItsCause(string commandLine, string cause)
    {
        Write("rows.csv", "a,b\n1,2\n3,4\n");
        Write("gap.csv", "a,b\n1,2\n3,\n");
        Succeed("kmeans ~/rows.csv --out ~/model.json");
        Fail(commandLine, cause);
    }

    private static double[] Values(JsonNode? list) => [.. list!.AsArray().GetValues<double>()];
}
