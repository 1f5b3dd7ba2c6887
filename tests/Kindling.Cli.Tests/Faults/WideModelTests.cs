using System.Text.Json.Nodes;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Work on a model follows the features that it uses, and not those that it declares.</summary>
public sealed class WideModelTests : FaultTest
{
    private const int Width = 1 << 24;
    private const string Model = "~/wide-model-16M.json";

    public WideModelTests() => CopyInputs("wide");

    [Fact]
    public void InspectListsTheFeaturesInUse()
    {
        JsonNode summary = Json($"inspect {Model}");
        string[] lines = Lines(Succeed($"inspect {Model}").Output);

        string[] used = [.. summary["features"]!.AsArray().Select(feature => $"f{feature!["index"]}")];
        string dump = Succeed($"inspect {Model} --dump text").Output;
        Assert.Equal(Width, (int)summary["feature_count"]!);
        Assert.Equal(dump.Split('[', '<').Where(part => part.StartsWith('f')).ToHashSet(), used.ToHashSet());
        Assert.Equal(used.Order(), lines[^used.Length..].Select(line => line.Split(' ')[0]).Order());
    }

    [Theory]
    [InlineData($"inspect {Model}")]
    [InlineData($"inspect {Model} --json --importance gain")]
    [InlineData($"inspect {Model} --dump dot --rounds 1")]
    [InlineData($"convert {Model} ~/model.ubj")]
    [InlineData($"convert {Model} ~/model.onnx")]
    [InlineData($"report {Model} --out ~/report.html")]
    [InlineData($"predict {Model} ~/wide50k.svm --threads 1")]
    [InlineData($"eval {Model} ~/wide50k.svm --threads 1")]
    public void ACommandAllocatesLessThanAByteForEachFeature(string command)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        Succeed(command);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Width);
    }

    [Fact]
    public void TooManyInteractionsAreRefusedByTheirWidth()
    {
        const string Cause = "The interactions of 50,001 features are 2,500,200,004 numbers for each row";
        using Booster model = Train("~/wide50k.svm --label label --rounds 2");
        float[] row = new float[model.FeatureCount];
        using DMatrix rows = DMatrix.FromDense(row, 1, row.Length);
        var options = new PredictionOptions { Kind = PredictionKind.Interactions };

        Fail("predict ~/model.json ~/wide50k.svm --output interactions", Cause);
        Assert.All<Action>(
            [
                () => model.Predict(row, options),
                () => model.Predict(rows, options),
                () => model.PredictBatches(rows, options),
            ],
            predict => Assert.StartsWith(Cause, Assert.Throws<NotSupportedException>(predict).Message));
    }
}
