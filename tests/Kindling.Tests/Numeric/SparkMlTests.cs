using System.Text.Json.Nodes;
using Kindling.Testing;
using static Kindling.Tests.Numeric.Rows;

namespace Kindling.Tests.Numeric;

/// <summary>The answers recorded from Spark ML.</summary>
public sealed class SparkMlTests
{
    private const double Tolerance = 1e-6;

    private static readonly JsonNode Recorded =
        JsonNode.Parse(File.ReadAllText(Locations.TestData("conformance/spark-ml.json")))!;

    private static readonly string[] Features = [.. Recorded["features"]!.AsArray().GetValues<string>()];

    public static TheoryData<int> Cases(string kind) => new(Enumerable.Range(0, Recorded[kind]!.AsArray().Count));

    [Theory]
    [MemberData(nameof(Cases), "linearRegression")]
    public void RegressionMatches(int index)
    {
        JsonNode expected = Recorded["linearRegression"]![index]!;
        using DMatrix data = Read("train.csv", expected);
        var model = LinearRegressor.Fit(data, LinearRegressionOptions.Parse(Parameters(expected)));
        AssertClose(Numbers(expected["coefficients"]), model.Coefficients, Tolerance);
        Assert.Equal(
            Numbers(expected["coefficients"]).Select(value => value == 0),
            model.Coefficients.Select(value => value == 0));
        Assert.Equal((double)expected["intercept"]!, model.Intercept, Tolerance);
        Assert.Equal((double)expected["rootMeanSquaredError"]!, model.RootMeanSquaredError, Tolerance);
        Assert.Equal((double)expected["r2"]!, model.RSquared, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Cases), "kMeans")]
    public void TheBestOfFiveSeedsIsWithinOnePercentOfSparksMedian(int index)
    {
        JsonNode expected = Recorded["kMeans"]![index]!;
        using DMatrix data = Read("train.csv", expected);
        var options = KMeansOptions.Parse(Parameters(expected));
        double best = Enumerable.Range(1, 5).Min(seed => KMeansClusterer.Fit(data, options with { Seed = seed }).Cost);
        double[] spark = [.. Numbers(expected["costsOfFiveSeeds"]).Order()];
        Assert.InRange(best, spark[0] * 0.9, spark[2] * 1.01);
    }

    [Fact]
    public void PcaMatchesUpToSign()
    {
        JsonNode expected = Recorded["pca"]!;
        using DMatrix data = Read("train.csv", expected), test = Read("test.csv", expected);
        var model = PrincipalComponents.Fit(data, PcaOptions.Parse(Parameters(expected)));
        AssertClose(Numbers(expected["explainedVariance"]), model.ExplainedVariance, Tolerance);
        double[] transformed = model.Transform(test);
        for (int index = 0; index < 3; index++)
        {
            double[] component = Numbers(expected["components"]![index]);
            int sign = Math.Sign(component.MaxBy(Math.Abs));
            AssertClose(component.Select(value => sign * value), model.Components[index], Tolerance);
            AssertClose(
                expected["firstTestRows"]!.AsArray().Select(row => sign * (double)row![index]!),
                transformed.Chunk(3).Take(3).Select(row => row[index]),
                Tolerance);
        }
    }

    private static double[] Numbers(JsonNode? list) => [.. list!.AsArray().GetValues<double>()];

    private static IEnumerable<KeyValuePair<string, string>> Parameters(JsonNode recording) =>
        from parameter in recording["params"]!.AsObject()
        where !parameter.Key.EndsWith("Col", StringComparison.Ordinal)
        select KeyValuePair.Create(parameter.Key, parameter.Value!.ToString());

    private static DMatrix Read(string file, JsonNode recording)
    {
        var table = CsvTable.Read(Locations.TestData($"conformance/{file}"));
        float[]? Column(string role) => (string?)recording["params"]![role] is { } name ? table.Numbers(name) : null;
        var options = new DMatrixOptions { Weights = Column("weightCol") };
        return DMatrix.FromDense(table.Matrix(Features), table.RowCount, Features.Length, Column("labelCol"), options);
    }
}
