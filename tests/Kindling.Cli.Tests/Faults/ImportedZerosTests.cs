namespace Kindling.Cli.Tests.Faults;

/// <summary>What a zero means to an imported model, and trees that are one leaf.</summary>
public sealed class ImportedZerosTests : FaultTest
{
    [Fact]
    public void ThePipelineOfSparseRowsPredictsWithZeroAsMissing()
    {
        CopyInputs("sparse-pipeline");
        float[] expected = Numbers(File.ReadAllText(PathOf("expected.csv")));
        float[] cells = Numbers(File.ReadAllText(PathOf("rows.csv")));
        using Booster model = Booster.Load(PathOf("xgb_pipe.json"));
        using DMatrix rows =
            DMatrix.FromDense(cells, expected.Length, model.FeatureCount, options: new() { Missing = 0 });

        AssertPredicts(expected, "~/xgb_pipe.json ~/rows.csv --missing 0", tolerance: 1e-6);
        AssertNear(expected, model.Predict(rows), tolerance: 1e-6);
    }

    [Fact]
    public void LightGbmTreesOfOneLeafLoadAndExplain()
    {
        CopyInputs("one-leaf");
        float[] row = [1, 2, 3, 4];

        using Booster model = Booster.Load(PathOf("model.txt"));

        Assert.Contains(model.Dump(), tree => tree.StartsWith("0:leaf=", StringComparison.Ordinal));
        float[] effects = model.Predict(row, new PredictionOptions { Kind = PredictionKind.Contributions });
        AssertNear(
            model.Predict(row, new PredictionOptions { Kind = PredictionKind.Margin }),
            [.. effects.Chunk(row.Length + 1).Select(output => output.Sum())],
            tolerance: 1e-4);
    }
}
