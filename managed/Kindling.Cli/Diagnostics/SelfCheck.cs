using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Kindling.Cli.Diagnostics;

internal sealed record CheckResult(string Name, bool Same, double CpuSeconds, double GpuSeconds);

/// <summary>Does the same work on the CPU and on a GPU, and compares every byte. It reaches every kernel.</summary>
internal static class SelfCheck
{
    private const int Rounds = 3;
    private const int MostExplainedRows = 1000;

    private static readonly (string Name, bool Sparse, string Parameters)[] Trainings =
    [
        ("depthwise regression", false, "objective=reg:squarederror"),
        ("lossguide, sampled", false, "objective=count:poisson grow_policy=lossguide max_leaves=12 subsample=0.7"),
        ("gradient-based sampling", false, "objective=reg:tweedie sampling_method=gradient_based subsample=0.3"),
        ("classes", false, "objective=multi:softprob num_class=3 max_depth=4 colsample_bynode=0.5"),
        ("vector leaves", false, "objective=multi:softprob num_class=3 max_depth=3 multi_strategy=multi_output_tree"),
        ("constraints", false, "objective=reg:absoluteerror max_depth=4 alpha=1 monotone_constraints=(1,-1)"),
        ("many bins", false, "objective=reg:quantileerror quantile_alpha=0.7 max_depth=2 max_bin=8192"),
        ("sparse rows", true, "objective=reg:pseudohubererror max_depth=4"),
    ];

    public static IEnumerable<CheckResult> Run(Device gpu, int rows, CancellationToken cancellationToken)
    {
        using DMatrix few = SyntheticData.Dense(Math.Min(rows, MostExplainedRows));

        // The first use of a GPU starts its context and loads the kernels, which no timing should hold.
        Booster.Train(few, new BoosterOptions { Device = gpu }, 1, cancellationToken: cancellationToken).Dispose();
        foreach ((string name, bool sparse, string parameters) in Trainings)
        {
            BoosterOptions options = BoosterOptions.Parse(parameters.Split(' '));
            using DMatrix data = sparse ? SyntheticData.Sparse(rows) : SyntheticData.Dense(rows);
            using DMatrix again = sparse ? SyntheticData.Sparse(rows) : SyntheticData.Dense(rows);
            yield return Compare($"train: {name}", gpu, device =>
            {
                // A matrix keeps its cuts, so each device has its own and pays for them.
                using Booster trained = Booster.Train(
                    device == gpu ? again : data, options with { Device = device }, Rounds, null, cancellationToken);
                using var file = new MemoryStream();
                trained.Save(file);
                return file.ToArray();
            });
        }

        using DMatrix all = SyntheticData.Dense(rows);
        using Booster model = Booster.Train(all, new BoosterOptions(), 10, cancellationToken: cancellationToken);
        foreach (PredictionKind kind in Enum.GetValues<PredictionKind>())
        {
            cancellationToken.ThrowIfCancellationRequested();
            DMatrix data = kind is PredictionKind.Contributions or PredictionKind.Interactions ? few : all;
            yield return Compare($"predict: {kind.ToString().ToLowerInvariant()}", gpu, device =>
                MemoryMarshal.AsBytes(model.Predict(data, new() { Kind = kind, Device = device }).AsSpan()).ToArray());
        }
    }

    internal static CheckResult Compare(string name, Device gpu, Func<Device, byte[]> work)
    {
        var clock = Stopwatch.StartNew();
        byte[] expected = work(Device.Cpu);
        double cpuSeconds = clock.Elapsed.TotalSeconds;
        clock.Restart();
        byte[] found = work(gpu);
        double gpuSeconds = clock.Elapsed.TotalSeconds;
        return new CheckResult(name, found.AsSpan().SequenceEqual(expected), cpuSeconds, gpuSeconds);
    }
}
