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

    public sealed override byte[] Run(Partition rows, Team team)
    {
        FeatureLayout layout = FeatureLayout.Gather(team, rows, Features);
        foreach (RecordBatch batch in rows)
        {
            layout.CheckComplete(batch, Features);
        }

        using DMatrix unlabelled = layout.Read(rows, Features, new DMatrixOptions
        {
            Weights = rows.Collect(Weight, batch => (batch.Weights(Weight), 1)),
        });
        using var data = new DMatrix(unlabelled.Features, unlabelled.Targets with
        {
            Labels = rows.Collect(Label, batch => (batch.Finite(Label!, "label"), 1)),
            Schema = TargetSchema.Of(new ArrowColumns { Labels = Label is null ? [] : [Label] }),
        });
        var fit = new FitOptions
        {
            Threads = team.Context.Threads,
            Device = UsesGpu ? team.Gpu : Device.Cpu,
            Worker = team.Worker,
            Logger = team.Context.Log,
        };
        NumericModel model = Fit(data, fit, team.Failed);
        return new NumericFitResult(model, team.Warnings()).ToBytes();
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
