using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>Fits a <see cref="NumericModel"/>. <see cref="NumericFitResult.Read"/> reads its result.</summary>
internal abstract record NumericFitTask(FeatureColumns Features) : JointTask
{
    public string? Label { get; init; }

    public string? Weight { get; init; }

    /// <summary>By Spark ML's names. The driver has warned of those that are ignored.</summary>
    public Dictionary<string, string> Parameters { get; init; } = [];

    public bool UsesGpu { get; init; }

    public sealed override byte[] Run(Partition rows, WorkerGroup workers)
    {
        FeatureLayout layout = FeatureLayout.Gather(workers, rows, Features);
        foreach (RecordBatch batch in rows)
        {
            layout.CheckComplete(batch, Features);
        }

        var parts = new ArrowColumns { Labels = Label is null ? [] : [Label], Weight = Weight };
        using DMatrix data = layout.Read(rows, Features, TargetColumns.Read(rows, parts));
        var fit = new FitOptions
        {
            Threads = workers.Context.Threads,
            Device = UsesGpu ? workers.Gpu : Device.Cpu,
            Worker = workers.Worker,
            Logger = workers.Context.Log,
        };
        NumericModel model = Fit(data, fit, workers.Failed);
        return new NumericFitResult(model, workers.Warnings()).ToBytes();
    }

    protected abstract NumericModel Fit(DMatrix data, FitOptions fit, CancellationToken cancellationToken);

    protected override IEnumerable<string?> Inputs() => [.. Features.Names, Label, Weight];
}

internal sealed record KMeansTask(FeatureColumns Features) : NumericFitTask(Features)
{
    protected override NumericModel Fit(DMatrix data, FitOptions fit, CancellationToken cancellationToken) =>
        KMeansClusterer.Fit(data, KMeansOptions.Parse(Parameters), fit, cancellationToken);
}

internal sealed record PcaTask(FeatureColumns Features) : NumericFitTask(Features)
{
    protected override NumericModel Fit(DMatrix data, FitOptions fit, CancellationToken cancellationToken) =>
        PrincipalComponents.Fit(data, PcaOptions.Parse(Parameters), fit, cancellationToken);
}

internal sealed record LinearRegressionTask(FeatureColumns Features) : NumericFitTask(Features)
{
    protected override NumericModel Fit(DMatrix data, FitOptions fit, CancellationToken cancellationToken) =>
        LinearRegressor.Fit(data, LinearRegressionOptions.Parse(Parameters), fit, cancellationToken);
}
