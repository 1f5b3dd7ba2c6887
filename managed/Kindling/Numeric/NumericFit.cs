using Kindling.Distributed;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>One fit of a <see cref="NumericModel"/>, alone or as one of several workers.</summary>
internal sealed unsafe class NumericFit(DMatrix data, FitOptions options, CancellationToken cancellation)
{
    // These models have no bins, but a column must keep as many of its values apart as trees would need.
    private const int Bins = 256;

    private readonly ModelSchema _schema = SchemaBuilder.Agree(data.Features.Declared, data.Targets, options.Worker);

    public delegate KindlingStatus NativeCall(KindlingNumericFit* fit);

    public FeatureSchema Features => _schema.FeatureSet;

    /// <summary>Checks the parameters and the data, and fits. With workers, any failure becomes the job's.</summary>
    public static TModel Run<TModel>(
        DMatrix data,
        ParameterTable table,
        ParameterValues parameters,
        FitOptions? options,
        Func<NumericFit, TModel> fit,
        CancellationToken cancellation)
    {
        Worker? worker = options?.Worker;
        worker?.ThrowIfFailed();
        using CancellationTokenRegistration aborting = cancellation.Register(() => worker?.Abort("It was cancelled."));
        try
        {
            ArgumentNullException.ThrowIfNull(data);
            cancellation.ThrowIfCancellationRequested();
            table.Check(parameters);
            RefuseCategories(data.Features.Declared);
            if (worker is not null)
            {
                IEnumerable<(string, string)> shown = table.All.Select(row => (row.Name, row.Show(parameters)));
                Agreement.Compare(worker, Shard.Describe(data, typeof(TModel).Name, shown));
            }

            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, worker?.Failed ?? default);
            return fit(new NumericFit(data, options ?? new(), either.Token));
        }
        catch (Exception error) when (worker is not null)
        {
            worker.Abort(error.Message);
            if (error is DistributedException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
                worker.ThrowIfFailed();
            }

            throw;
        }
    }

    /// <summary>Fits the rows less their origins, and gives those.</summary>
    public Origins Call(NativeCall call, Centring centring, bool isLabelled = false)
    {
        Worker? worker = options.Worker;
        bool[] rounded = BinLoss.RoundedColumns(data, worker, cancellation);
        Origins origins = Origins.Choose(data, rounded, centring, isLabelled, worker, cancellation);
        new BinLoss(data, Bins, worker) { Origins = origins.Features }.Check(rounded, cancellation);
        Targets targets = origins.Centre(data.Targets);
        if (isLabelled)
        {
            LabelBlur.Check(targets, _schema.Targets.Labels, worker);
        }

        using DMatrix? centred =
            origins is { Features: null, Label: 0 } ? null : new(Centre(origins.Features), targets);
        Call(call, centred ?? data);
        return origins;
    }

    private static void RefuseCategories(FeatureSchema features)
    {
        int feature = Array.IndexOf(features.Categorical ?? [], true);
        if (feature >= 0)
        {
            throw new DataValidationException(
                "It holds text or categories, but this model takes only numbers. Encode it or leave it out.",
                column: features.NameOf(feature));
        }
    }

    private FeatureSource Centre(double[]? origins)
    {
        if (origins is null)
        {
            return data.Features;
        }

        // The fit makes several passes, so the copy is kept unless it could take far more memory than the data.
        FeatureSource rows = CentredRows.Of(data, data.Features.Declared, origins);
        return data.Features is { IsStreamed: false, IsSparse: false } ? rows.Subset([.. rows.Blocks]) : rows;
    }

    private void Call(NativeCall call, DMatrix rows)
    {
        using var pins = new Pins();
        using TrainerInput input = TrainerInput.Open(rows);
        using var stop = new TrainerCallbacks(null, rows, cancellation);
        using WorkerCallbacks? workers = options.Worker is null ? null : new(options.Worker);
        input.Cancellation = cancellation;
        var fit = new KindlingNumericFit
        {
            Input = input.Native,
            Threads = NativeRuntime.Threads(options.Threads),
            Device = options.Device.Native,
            StopCheck = TrainerCallbacks.StopCheck,
            StopContext = stop.Context,
            Communicator = workers is null ? null : workers.Pin(pins),
        };
        KindlingStatus status = call(&fit);

        // The error is read first, since closing the caller's stream may call the library again.
        Exception? error = status == KindlingStatus.Ok ? null : NativeError.Last(status).ToException(Features);
        input.EndPass();
        input.RethrowFailure();
        stop.RethrowFailure();
        workers?.RethrowFailure();
        if (error is not null)
        {
            throw error;
        }
    }
}
