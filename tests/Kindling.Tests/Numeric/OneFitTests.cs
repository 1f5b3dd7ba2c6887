using Kindling.Tests.Distributed;
using static Kindling.Tests.Numeric.Rows;

namespace Kindling.Tests.Numeric;

/// <summary>One model on any threads and workers, and from any form of the rows.</summary>
public sealed class OneFitTests
{
    private static readonly float[][] Table = Random(900, 6, 1);
    private static readonly float[] Labels = [.. Table.Select(row => row[0] + (row[1] * row[2]))];

    [Fact]
    public void ThreadsSparseRowsAndStreamsGiveOneModel()
    {
        using DMatrix dense = Table.Matrix(Labels), sparse = Table.Sparse(Labels);
        using DMatrix stream = DMatrix.FromBatches(Table.Chunk(77).Zip(Labels.Chunk(77), (rows, labels) =>
            DataBatch.FromDense(rows.SelectMany(row => row).ToArray(), rows.Length, 6, labels)));
        string[] expected = FitAll(dense, new() { Threads = 1 });
        Assert.All([dense, sparse, stream], data => Assert.Equal(expected, FitAll(data, new() { Threads = 3 })));
        var model = LinearRegressor.Fit(dense);
        Assert.All([sparse, stream], data => Assert.Equal(model.Predict(dense), model.Predict(data)));
    }

    [Theory]
    [InlineData(0, 450, 900)]
    [InlineData(0, 0, 13, 900)]
    public async Task WorkersGiveOneModel(params int[] starts)
    {
        using DMatrix whole = Table.Matrix(Labels);
        string[][] models = await Job.Run(starts.Length - 1, worker =>
        {
            Range own = starts[worker.Rank]..starts[worker.Rank + 1];
            using DMatrix share = Table[own].Matrix(Labels[own], columns: 6);
            return FitAll(share, new() { Worker = worker });
        });
        Assert.All(models, model => Assert.Equal(FitAll(whole), model));
    }

    [Fact]
    public async Task WorkersThatDisagreeFail()
    {
        using DMatrix data = Table.Matrix();
        Exception[] errors = await Job.Fail(
            2, worker => KMeansClusterer.Fit(data, new() { K = 2 + worker.Rank }, new() { Worker = worker }));
        Assert.All(errors, error => Job.AssertCause(error, 1, "the parameter k: worker 0 has 2, but worker 1 has 3"));
    }

    [Fact]
    public async Task OneWorkersMissingValueStopsThemAll()
    {
        Exception[] errors = await Job.Fail(2, worker =>
        {
            using DMatrix data = new float[][] { [1, 2], [3, worker.Rank == 1 ? float.NaN : 4] }.Matrix();
            PrincipalComponents.Fit(data, new() { K = 1 }, new() { Worker = worker });
        });
        Job.AssertCause(errors[0], 1, "Row 1, column 'f1': The value is missing");
        Assert.IsType<DataValidationException>(errors[1]);
    }
}
