using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Kindling.Cli.Diagnostics;

internal sealed record CheckResult(string Name, bool Same, double CpuSeconds, double GpuSeconds);

/// <summary>
/// Does the same work on the CPU and on a GPU, and compares every byte. It reaches every kernel, though not with every
/// objective.
/// </summary>
internal static class SelfCheck
{
    private const int Rounds = 3;
    private const int MostExplainedRows = 1000;
    private const int FewestFittedRows = 100;

    private static readonly (string Name, Func<int, DMatrix> Table, string Parameters)[] Trainings =
    [
        ("depthwise regression", Dense, "objective=reg:squarederror"),
        ("logistic", rows => SyntheticData.Dense(rows, classes: 2), "objective=binary:logistic max_depth=4"),
        ("lossguide, sampled", Dense, "objective=count:poisson grow_policy=lossguide max_leaves=12 subsample=0.7"),
        ("gradient-based sampling", Dense, "objective=reg:tweedie sampling_method=gradient_based subsample=0.3"),
        ("classes", Dense, "objective=multi:softprob num_class=3 max_depth=4 colsample_bynode=0.5"),
        ("vector leaves", Dense, "objective=multi:softprob num_class=3 max_depth=3 multi_strategy=multi_output_tree"),
        ("constraints", Dense, "objective=reg:absoluteerror max_depth=4 alpha=1 monotone_constraints=(1,-1)"),
        ("many bins", Dense, "objective=reg:quantileerror quantile_alpha=0.7 max_depth=2 max_bin=8192"),
        ("sparse rows", SyntheticData.Sparse, "objective=reg:pseudohubererror max_depth=4"),
    ];

    public static CheckResult[] Run(Device gpu, int rows, CancellationToken cancellationToken) =>
        [.. CheckTrees(gpu, rows, cancellationToken), .. CheckNumericModels(gpu, rows, cancellationToken)];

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

    private static IEnumerable<CheckResult> CheckTrees(Device gpu, int rows, CancellationToken cancellationToken)
    {
        using DMatrix few = Dense(Math.Min(rows, MostExplainedRows));

        // The first use of a GPU starts its context and loads the kernels, which no timing should hold.
        Booster.Train(few, new BoosterOptions { Device = gpu }, 1, cancellationToken: cancellationToken).Dispose();
        foreach ((string name, Func<int, DMatrix> table, string parameters) in Trainings)
        {
            BoosterOptions options = BoosterOptions.Parse(parameters.Split(' '));
            using DMatrix data = table(rows);
            using DMatrix again = table(rows);
            yield return Compare($"train: {name}", gpu, device =>
            {
                // A matrix keeps its cuts, so each device has its own and pays for them.
                using Booster trained = Booster.Train(
                    device == gpu ? again : data, options with { Device = device }, Rounds, null, cancellationToken);
                return Saved(file => trained.Save(file));
            });
        }

        using DMatrix all = Dense(rows);
        using Booster model = Booster.Train(all, new BoosterOptions(), 10, cancellationToken: cancellationToken);
        foreach (PredictionKind kind in Enum.GetValues<PredictionKind>())
        {
            cancellationToken.ThrowIfCancellationRequested();
            DMatrix data = kind is PredictionKind.Contributions or PredictionKind.Interactions ? few : all;
            yield return Compare($"predict: {kind.ToString().ToLowerInvariant()}", gpu, device =>
                Bytes(model.Predict(data, new() { Kind = kind, Device = device })));
        }
    }

    private static CheckResult[] CheckNumericModels(Device gpu, int rows, CancellationToken cancellationToken)
    {
        using DMatrix data = SyntheticData.Numbers(Math.Max(rows, FewestFittedRows));
        return
        [
            .. FitAndApply(
                "k-means",
                gpu,
                fit => KMeansClusterer.Fit(data, new() { K = 9, MaxIterations = Rounds }, fit, cancellationToken),
                (model, device) => Bytes(model.Predict(data, device: device))),
            .. FitAndApply(
                "PCA",
                gpu,
                fit => PrincipalComponents.Fit(data, new() { K = 3, Center = true }, fit, cancellationToken),
                (model, device) => Bytes(model.Transform(data, device: device))),
            .. FitAndApply(
                "linear regression",
                gpu,
                fit => LinearRegressor.Fit(data, null, fit, cancellationToken),
                (model, device) => Bytes(model.Predict(data, device: device))),
        ];
    }

    private static CheckResult[] FitAndApply<T>(
        string name, Device gpu, Func<FitOptions, T> fit, Func<T, Device, byte[]> apply)
        where T : NumericModel
    {
        T model = fit(new FitOptions());
        return
        [
            Compare($"fit: {name}", gpu, device => Saved(fit(new FitOptions { Device = device }).Save)),
            Compare($"apply: {name}", gpu, device => apply(model, device)),
        ];
    }

    private static DMatrix Dense(int rows) => SyntheticData.Dense(rows);

    private static byte[] Bytes<T>(T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static byte[] Saved(Action<Stream> save)
    {
        using var file = new MemoryStream();
        save(file);
        return file.ToArray();
    }
}
