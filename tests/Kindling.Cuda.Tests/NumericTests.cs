using Kindling.Tests.Distributed;
using Kindling.Tests.Numeric;

namespace Kindling.Cuda.Tests;

/// <summary>A GPU gives the CPU's k-means, PCA and regression, byte for byte.</summary>
public sealed class NumericTests
{
    private static readonly float[][] Table = Rows.Random(300, 5, 1);
    private static readonly float[] Labels = [.. Table.Select(row => row[0] + (row[1] * row[2]))];

    [SkippableFact]
    public async Task GpusAndCpusTogetherGiveOneModel()
    {
        Emulator.RequireItOrAGpu();
        using DMatrix whole = Table.Matrix(Labels);
        string[] expected = Rows.FitAll(whole);
        Assert.Equal(expected, Rows.FitAll(whole, new() { Device = Device.Cuda }));
        string[][] models = await Job.Run(2, worker =>
        {
            Range own = worker.Rank == 0 ? ..111 : 111..;
            using DMatrix share = Table[own].Sparse(Labels[own]);
            return Rows.FitAll(share, new() { Worker = worker, Device = worker.Rank == 0 ? Device.Cuda : Device.Cpu });
        });
        Assert.All(models, model => Assert.Equal(expected, model));
    }

    [SkippableFact]
    public void AGpuAppliesThemAlike()
    {
        Emulator.Require();
        using DMatrix data = Table.Matrix(Labels);
        var clusters = KMeansClusterer.Fit(data, new() { K = 9, Distance = DistanceMeasure.Cosine });
        var components = PrincipalComponents.Fit(data, new() { K = 2, Center = true });
        var line = LinearRegressor.Fit(data);
        long launches = Emulator.Launches;
        Assert.Equal(clusters.Predict(data), clusters.Predict(data, device: Device.Cuda));
        Assert.Equal(components.Transform(data), components.Transform(data, device: Device.Cuda));
        Assert.Equal(line.Predict(data), line.Predict(data, device: Device.Cuda));
        Assert.Equal(launches + 3, Emulator.Launches);
    }

    [SkippableFact]
    public void AFailureOfEachAllocationIsAnErrorAndLeaksNothing()
    {
        Emulator.Require();
        using DMatrix data = Table[..40].Matrix();
        var onGpu = new FitOptions { Device = Device.Cuda };
        (long live, long successes) = (Emulator.LiveResources, 0);
        for (Exception? error = null; successes == 0 || error is not null; successes++)
        {
            Emulator.FailAllocation(successes);
            error = Record.Exception(() =>
                (KMeansClusterer.Fit(data, null, onGpu), PrincipalComponents.Fit(data, new() { K = 1 }, onGpu)));
            Emulator.FailAllocation(-1);
            Assert.True(error is null or InsufficientMemoryException, error?.Message);
            Assert.Equal(live, Emulator.LiveResources);
        }

        Assert.True(successes > 5);
    }
}
