using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Kindling.Cli.Diagnostics;

/// <param name="FirstDifference">The first byte in which the results differ, if they do.</param>
internal sealed record CheckResult(string Name, int? FirstDifference, double CpuSeconds, double GpuSeconds)
{
    public bool Same => FirstDifference is null;
}

/// <summary>
/// Does the same work on the CPU and on a GPU, and compares every byte. It reaches every kernel, though not with every
/// objective.
/// </summary>
internal sealed class SelfCheck(Device gpu, int rows, CancellationToken cancellationToken)
{
    private const int Rounds = 3;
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
        ("many categories", rows => SyntheticData.Dense(rows, categories: 5000), "max_depth=2"),
        ("random thresholds, label statistics", Dense, "max_depth=4 random_thresholds=true cat_statistics=4"),
        ("ranking", rows => SyntheticData.Dense(rows, queryRows: 25), "objective=rank:ndcg max_depth=4"),
        ("sparse rows", SyntheticData.Sparse, "objective=reg:pseudohubererror max_depth=4"),
    ];

    /// <summary>Each check by name. None makes its table or starts work until it is called.</summary>
    public IEnumerable<(string Name, Func<CheckResult> Run)> Checks =>
    [
        .. Trainings.Select(training =>
            Named($"train: {training.Name}", name => Train(name, training.Table, training.Parameters))),
        .. Enum.GetValues<PredictionKind>().Select(kind =>
            Named($"predict: {kind.ToString().ToLowerInvariant()}", name => Predict(name, kind))),
        .. FitAndApply(
            "k-means",
            (data, fit) => KMeansClusterer.Fit(data, new() { K = 9, MaxIterations = Rounds }, fit, cancellationToken),
            (model, data, device) => Bytes(model.Predict(data, device: device))),
        .. FitAndApply(
            "PCA",
            (data, fit) => PrincipalComponents.Fit(data, new() { K = 3, Center = true }, fit, cancellationToken),
            (model, data, device) => Bytes(model.Transform(data, device: device))),
        .. FitAndApply(
            "linear regression",
            (data, fit) => LinearRegressor.Fit(data, null, fit, cancellationToken),
            (model, data, device) => Bytes(model.Predict(data, device: device))),
    ];

    public CheckResult[] RunAll()
    {
        StartGpu();
        return [.. Checks.Select(check => check.Run())];
    }

    /// <summary>The first use of a GPU starts its context and loads the kernels, which no timing should hold.</summary>
    public void StartGpu()
    {
        using DMatrix few = Dense(FewestFittedRows);
        Booster.Train(few, new BoosterOptions { Device = gpu }, 1, cancellationToken: cancellationToken).Dispose();
    }

    internal CheckResult Compare(string name, Func<Device, byte[]> work)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var clock = Stopwatch.StartNew();
        byte[] expected = work(Device.Cpu);
        double cpuSeconds = clock.Elapsed.TotalSeconds;
        clock.Restart();
        byte[] found = work(gpu);
        double gpuSeconds = clock.Elapsed.TotalSeconds;
        int common = found.AsSpan().CommonPrefixLength(expected);
        bool same = common == found.Length && common == expected.Length;
        return new CheckResult(name, same ? null : common, cpuSeconds, gpuSeconds);
    }

    private static (string, Func<CheckResult>) Named(string name, Func<string, CheckResult> run) =>
        (name, () => run(name));

    // The model's file, and then its margins for the rows that it was trained on.
    private CheckResult Train(string name, Func<int, DMatrix> table, string parameters)
    {
        BoosterOptions options = BoosterOptions.Parse(parameters.Split(' '));

        // A matrix keeps its cuts, so each device has its own and pays for them.
        using DMatrix cpuData = table(rows);
        using DMatrix gpuData = table(rows);
        return Compare(name, device =>
        {
            DMatrix data = device == gpu ? gpuData : cpuData;
            using Booster model =
                Booster.Train(data, options with { Device = device }, Rounds, null, cancellationToken);
            float[] margins = model.Predict(data, new() { Kind = PredictionKind.Margin, Device = device });
            return [.. Saved(file => model.Save(file)), .. Bytes(margins)];
        });
    }

    private CheckResult Predict(string name, PredictionKind kind)
    {
        // These two give 16 and 256 numbers a row.
        int share = kind switch { PredictionKind.Contributions => 4, PredictionKind.Interactions => 20, _ => 1 };
        using DMatrix data = Dense(Math.Max(rows / share, Math.Min(rows, FewestFittedRows)));
        using Booster model = Booster.Train(data, new BoosterOptions(), 10, cancellationToken: cancellationToken);
        return Compare(name, device => Bytes(model.Predict(data, new() { Kind = kind, Device = device })));
    }

    private (string, Func<CheckResult>)[] FitAndApply<T>(
        string model, Func<DMatrix, FitOptions, T> fit, Func<T, DMatrix, Device, byte[]> apply)
        where T : NumericModel
    {
        return [Named($"fit: {model}", Fit), Named($"apply: {model}", Apply)];

        DMatrix Table() => SyntheticData.Numbers(Math.Max(rows, FewestFittedRows));

        CheckResult Fit(string name)
        {
            using DMatrix data = Table();
            return Compare(name, device => Saved(fit(data, new FitOptions { Device = device }).Save));
        }

        CheckResult Apply(string name)
        {
            using DMatrix data = Table();
            T fitted = fit(data, new FitOptions());
            return Compare(name, device => apply(fitted, data, device));
        }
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
