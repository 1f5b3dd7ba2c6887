using System.Globalization;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Values that float32 cannot part, and values that swamp the rest.</summary>
public sealed class PrecisionTests : FaultTest
{
    private const long Epoch = 1_772_366_400;
    private const string Origin = "Subtract an origin";

    [Theory]
    [InlineData("float32", "seconds.csv --label y", "at")]
    [InlineData("float32", "fraction.csv --label y", "jd")]
    [InlineData("float32", "ids.csv --label y", "account")]
    [InlineData("float32", "line.csv --label y", "at")]
    [InlineData("float32", "label.csv --label due", "due")]
    [InlineData("large-labels", "train.csv --label y", "y")]
    public void WhatFloat32CannotPartIsRefused(string fault, string arguments, string column)
    {
        CopyInputs(fault);

        Assert.Contains($"column '{column}'", Fail($"train ~/{arguments} --out ~/model.json", Origin).Error);
        Fail($"cv ~/{arguments}", Origin);
        Assert.False(File.Exists(PathOf("model.json")));
    }

    [Fact]
    public void AFewCodesThatBecomeOneAreRefusedWithTheFlags()
    {
        WriteRows("codes.csv", "account,y", 30, row => $"{1_000_000_001 + (row % 3)},{row % 3}.5");
        WriteRows("thirds.csv", "share,x,y", 30, row => $"0.33333333{(row % 2 == 0 ? "33" : "")},{row % 3},{row}.5");

        string error = Fail("train ~/codes.csv --label y --out ~/model.json", "--drop \"account\"").Error;

        Assert.Contains("--categorical \"account\"", error, StringComparison.Ordinal);
        Train("~/thirds.csv").Dispose();
    }

    [Fact]
    public void ExactLabelsThatMarginsCannotReachAreRefused()
    {
        WriteRows("far.csv", "x,y", 50, row => $"{row},{16_000_000 + row}");
        WriteRows("near.csv", "x,y", 50, row => $"{row},{1_000_000 + row}");

        Fail("train ~/far.csv --label y --out ~/model.json", Origin);
        Succeed("linreg ~/far.csv --label y");
        Train("~/near.csv").Dispose();
    }

    [Fact]
    public void LibSvmIsJudgedByItsDigits()
    {
        WriteRows("feature.svm", null, 50, row => $"{row}.5 0:0.1 2:{Epoch + row}");
        WriteRows("label.svm", null, 50, row => $"{Epoch + row} 0:{row}");

        Assert.Contains("'f2'", Fail("train ~/feature.svm --out ~/model.json", Origin).Error);
        Fail("train ~/label.svm --out ~/model.json", Origin);
    }

    [Fact]
    public void OnlyFeaturesOfNumbersAreJudged()
    {
        CopyInputs("float32");
        WriteRows("keyed.csv", "id,x,y", 50, row => $"{Epoch + row},{row % 5},{row % 5}.5");
        WriteRows("classes.csv", "x,y", 50, row => $"{row % 2},{20_000_001 + (row % 2)}");

        Train("~/ids.csv --categorical account").Dispose();
        AssertPredicts([0.5f, 10.5f, 20.5f, 30.5f], "~/model.json ~/ids.csv", first: 4);
        Train("~/keyed.csv").Dispose();
        AssertPredicts([0.5f, 1.5f], "~/model.json ~/keyed.csv", first: 2);
        using Booster classifier = Train("~/classes.csv --categorical y");
        Assert.Equal(["20000001", "20000002"], classifier.ClassNames);
    }

    [Fact]
    public void RegressionCentresInDoubles()
    {
        CopyInputs("float32");
        WriteRows("line.svm", null, 50, row => $"{20 * row}.5 0:{Epoch + (10 * row)}");

        foreach (string file in new[] { "line.csv --label y", "line.svm" })
        {
            JsonNode line = Json($"linreg ~/{file} --out ~/line.json");

            Assert.Equal(2, (double)line["coefficients"]![0]!, 1e-9);
            Assert.Equal(0.5 - (2.0 * Epoch), (double)line["intercept"]!, 1e-3);
            AssertPredicts([0.5f, 20.5f, 40.5f], $"~/line.json ~/{file.Split(' ')[0]}", first: 3);
        }
    }

    [Fact]
    public void RegressionCentresItsLabel()
    {
        CopyInputs("float32");

        JsonNode line = Json("linreg ~/label.csv --label due --out ~/line.json");

        Assert.Equal(1, (double)line["coefficients"]![0]!, 1e-9);
        Assert.Equal(Epoch + 1, Column(Succeed("predict ~/line.json ~/label.csv").Output)[1], 1e-3);
    }

    [Fact]
    public void RegressionFindsADifferenceOfTimestamps()
    {
        WriteRows("trips.csv", "start,end,y", 300, row =>
            $"{Epoch + (row * 99_991)},{Epoch + (row * 99_991) + (row * 37 % 200)},{row * 37 % 200}");

        Assert.Equal(1, (double)Json("linreg ~/trips.csv --label y")["coefficients"]![1]!, 1e-3);
    }

    [Theory]
    [InlineData("linreg ~/line.csv --label y -p fitIntercept=false")]
    [InlineData("kmeans ~/line.csv -p distanceMeasure=cosine")]
    public void AFitThatCannotBeCentredIsRefused(string command)
    {
        CopyInputs("float32");

        Fail(command, Origin);
    }

    [Fact]
    public void ClustersAndComponentsFarFromZeroAreThoseNearIt()
    {
        static int At(int row) => (row % 2 * 20) + (row % 5);
        WriteRows("far.csv", "at,b", 40, row => $"{Epoch + At(row)},{row % 3}");
        WriteRows("near.csv", "at,b", 40, row => $"{At(row)},{row % 3}");
        double[] Predictions(string command, string file)
        {
            Succeed($"{command} ~/{file} --k 2 --out ~/fit.json");
            return Array.ConvertAll(Numbers(Succeed($"predict ~/fit.json ~/{file}").Output), value => (double)value);
        }

        Assert.Equal([Epoch + 2, Epoch + 22], Centers("far.csv --k 2"));
        Assert.Equal(Predictions("kmeans", "near.csv"), Predictions("kmeans", "far.csv"));
        Assert.Equal(Predictions("pca --center", "near.csv"), Predictions("pca --center", "far.csv"), Within(1e-5));
        Assert.Equal(Epoch + 12, (double)Json("pca ~/far.csv --k 1")["mean"]![0]!, 1e-6);
    }

    [Fact]
    public void AHugeValueLeavesTheOtherCentres()
    {
        CopyInputs("numeric-fits");

        Assert.Equal([1.5, 9.5, 3e38f], Centers("swamp.csv --k 3"));
        Assert.Equal([5.5, 3e38f], Centers("swamp.csv --k 2"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void AHugeValueLeavesTheOtherComponentsAndCoefficients(int place)
    {
        string Row(string huge, params string[] rest) => string.Join(',', [.. rest[..place], huge, .. rest[place..]]);
        WriteRows("huge.csv", Row("a", "b", "c", "y"), 41, row =>
            $"{(row == 40 ? Row("3e38", "70", "-9", "5") : Row($"{row % 7}", $"{3 * row}", $"{4 * row}", $"{row}"))}");

        JsonNode second = Json("pca ~/huge.csv --k 2 --drop y")["components"]![1]!;
        JsonNode line = Json("linreg ~/huge.csv --label y --drop c");

        List<double> direction = [0.6, 0.8];
        direction.Insert(place, 0);
        Assert.Equal(direction, second.AsArray().Select(value => (double)value!), Within(1e-9));
        Assert.Equal(1.0 / 3, (double)line["coefficients"]![place == 0 ? 1 : 0]!, 1e-9);
    }

    [Theory]
    [InlineData("linreg --label y --drop w", "1e20,3,2e20,1", "column 'a': Values as large as 1e+20")]
    [InlineData("pca --k 2 --drop w", "3e38,3e38,1,1", "column 'a': Values as large as 3e+38")]
    [InlineData("linreg --label y --weight w", "1,1,5,3e38", "A weight as large as 3e+38")]
    public void WhatHugeValuesLeaveUndecidedIsRefused(string command, string lastRow, string cause)
    {
        WriteRows("huge.csv", "a,b,y,w", 41, row =>
            $"{(row == 40 ? lastRow : $"{row % 7},{row},{(2 * (row % 7)) + (3 * row)},1")}");

        Fail($"{command} ~/huge.csv", cause);
    }

    private static Func<double, double, bool> Within(double tolerance) =>
        (first, second) => Math.Abs(first - second) <= tolerance;

    private static double[] Column(string csv) =>
        [.. Lines(csv).Skip(1).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

    private void AssertPredicts(float[] expected, string arguments, int first) =>
        AssertNear(expected, Numbers(Succeed($"predict {arguments}").Output)[..first]);

    private IEnumerable<double> Centers(string arguments) =>
        Json($"kmeans ~/{arguments}")["centers"]!.AsArray().Select(center => (double)center![0]!).Order();

    private void WriteRows(string name, string? header, int count, Func<int, FormattableString> line) =>
        File.WriteAllLines(
            PathOf(name), Enumerable.Range(0, count).Select(line).Select(Invariant).Prepend(header).OfType<string>());
}
