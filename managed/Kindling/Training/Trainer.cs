using Kindling.Distributed;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>The native trainer, with the inputs and callbacks that must live as long as it does.</summary>
internal sealed unsafe class Trainer : IDisposable
{
    private readonly TrainingPlan _plan;
    private readonly List<TrainerInput> _inputs = [];
    private readonly TrainerInput[] _validation;
    private readonly TrainerCallbacks _callbacks;
    private readonly WorkerCallbacks? _workers;
    private readonly string[] _validationNames;
    private readonly TrainerHandle _handle;
    private readonly List<int> _roundOffsets;

    /// <summary>Checks the data and bins it.</summary>
    public Trainer(TrainingPlan plan, DMatrix data, ValidationSet[] validation, CancellationToken cancellation)
    {
        (_plan, _roundOffsets) = (plan, [.. plan.Start.RoundOffsets]);
        _validationNames = Array.ConvertAll(validation, set => set.Name);
        TrainerInput Open(DMatrix source, bool isOwnSchema, string? set = null)
        {
            try
            {
                _inputs.Add(TrainerInput.Open(source, plan.Start, isOwnSchema, isTraining: set is null));
                return _inputs[^1];
            }
            catch (DataValidationException error) when (set is not null)
            {
                throw error.InSet(set);
            }
        }

        try
        {
            TrainerInput training = Open(data, !plan.IsContinued && plan.Training.Worker is null);
            _validation = Array.ConvertAll(
                validation, set => set.Data == data ? training : Open(set.Data, isOwnSchema: false, set.Name));
            _callbacks = new TrainerCallbacks(plan.Training.CustomObjective, training.Data, cancellation);
            _workers = plan.Training.Worker is { } worker ? new WorkerCallbacks(worker) : null;

            // Only binning is cancelled between batches. Later a round must not be parted from its scores.
            _inputs.ForEach(input => input.Cancellation = cancellation);
            Check(CreateNative(out _handle));
            _inputs.ForEach(input => input.Cancellation = default);
            Profiles = new Profiles(plan.Start, Summarize());

            // What a LIBSVM row omits depends on whether training had gaps, which only now is known.
            if (validation.Any(set => set.Data != data && set.Data.Features.OmitsZeros))
            {
                ModelSchema schema = plan.Start.Schema with { FeatureSet = Profiles.ForAnyTree() };
                _inputs[1..].ForEach(input => input.Rematch(schema));
                Check(Native.TrainerReadValidation(_handle));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Rounds => _roundOffsets.Count - 1;

    public Profiles Profiles { get; }

    /// <summary>What the training rows of all workers hold. Every worker must ask.</summary>
    private DataSummary Summarize()
    {
        KindlingDataSummary summary;
        Check(Native.TrainerSummarize(_handle, &summary));
        return new DataSummary(summary);
    }

    public void Boost()
    {
        double rate = _plan.Training.LearningRateSchedule?.Invoke(Rounds) ?? _plan.Options.LearningRate;
        Check(Native.TrainerBoost(_handle, (float)rate, _callbacks.Gradients, _callbacks.Context));
        long count;
        Check(Native.TrainerTreeCount(_handle, &count));
        _roundOffsets.Add(checked((int)count));
    }

    /// <summary>Every metric of the first of some validation sets, then of the second, and so on.</summary>
    public double[] Score(Range sets) => [.. Enumerable.Range(0, _validation.Length).Take(sets).SelectMany(Score)];

    /// <summary>Those of a validation set, row-major.</summary>
    public float[] Margins(int set) => Predict(set, KindlingPredictionKind.Margin);

    /// <summary>A copy of the trees of the latest round.</summary>
    public Tree[] LastRound() =>
        [.. new NativeTrees(_roundOffsets[^1] - _roundOffsets[^2], index => TreeAt(_roundOffsets[^2] + index))];

    /// <summary>The weight of each tree now. Dropout changes those of earlier trees.</summary>
    public float[] Weights() => [.. Enumerable.Range(0, _roundOffsets[^1]).Select(index => TreeAt(index).Weight)];

    /// <summary>The model of the first rounds. Its trees are the trainer's, and last until it finishes.</summary>
    public Model Snapshot(int rounds)
    {
        float[] baseScores = new float[_plan.Start.OutputCount];
        fixed (float* output = baseScores)
        {
            Check(Native.TrainerBaseScores(_handle, output, baseScores.Length));
        }

        Model model = _plan.Start with
        {
            BaseScores = baseScores,
            Trees = new NativeTrees(_roundOffsets[rounds], TreeAt),
            RoundOffsets = [.. _roundOffsets.Take(rounds + 1)],
        };
        return model with { Schema = Profiles.Describe(model.UsedFeatures()) };
    }

    /// <summary>Moves a snapshot's trees into a booster, with other weights unless those are null.</summary>
    public Booster Finish(Model snapshot, float[]? weights)
    {
        if (weights?.Length < snapshot.Trees.Count)
        {
            throw new ModelFormatException("The checkpoint lacks the weights of some trees of its best round.");
        }

        return new Booster(snapshot, () =>
        {
            fixed (float* replacements = weights)
            {
                Native.TrainerFinish(_handle, snapshot.Trees.Count, replacements, out ModelHandle model)
                    .ThrowIfFailed();
                return model;
            }
        });
    }

    public void Dispose()
    {
        _handle?.Dispose();
        _callbacks?.Dispose();
        _workers?.Dispose();
        _inputs.ForEach(input => input.Dispose());
    }

    private KindlingStatus CreateNative(out TrainerHandle handle)
    {
        (BoosterOptions options, Model start) = (_plan.Options, _plan.Start);
        using ModelHandle? initial = _plan.IsContinued ? NativeModel.Create(start, options.InstructionSet) : null;
        using var pins = new Pins();
        var description = new KindlingTrainerDescription
        {
            Objective = start.Objective.Pin(pins),
            Trees = TreeOptions.Pin(options, start, pins),
            Dropout = TreeOptions.Dropout(options),
            Seed = (ulong)options.Seed,
            BaseScores = pins.Add(start.BaseScores),
            FitIntercept = NativeModel.Flag(options.BaseScores.Count == 0),
            CustomGradients = NativeModel.Flag(_plan.Training.CustomObjective is not null),
            Training = _inputs[0].Native,
            ValidationCount = _validation.Length,
            Validation = pins.Add(Array.ConvertAll(_validation, input => input.Native)),
            InitialModel = (KindlingModel*)(initial?.DangerousGetHandle() ?? 0),
            FirstRound = start.RoundCount,
            Threads = NativeRuntime.Threads(options.Threads),
            InstructionSet = options.InstructionSet,
            StopCheck = TrainerCallbacks.StopCheck,
            StopContext = _callbacks.Context,
            Device = options.Device.Native,
            Communicator = _workers is null ? null : _workers.Pin(pins),
        };
        return Native.TrainerCreate(&description, out handle);
    }

    private IEnumerable<double> Score(int set)
    {
        IReadOnlyList<CustomMetric> custom = _plan.Training.CustomMetrics;
        KindlingPredictionKind kind = _plan.Training.CustomObjective is null
            ? KindlingPredictionKind.Value
            : KindlingPredictionKind.Margin;
        float[] predictions = custom.Count == 0 ? [] : Predict(set, kind);
        return _plan.Metrics.Select(metric => Score(set, metric.Native))
            .Concat(custom.Select(metric => metric.Function(predictions, _validation[set].Data)));
    }

    private double Score(int set, KindlingMetric metric)
    {
        double score;
        Check(Native.TrainerScore(_handle, set, &metric, &score));
        return score;
    }

    private float[] Predict(int set, KindlingPredictionKind kind)
    {
        int width = kind == KindlingPredictionKind.Value && _plan.Start.Objective.Kind.Facts().Link == Link.ArgMax
            ? 1
            : _plan.Start.OutputCount;
        float[] predictions = new float[Predictor.ArrayLength(_validation[set].Data.RowCount * width)];
        fixed (float* output = predictions)
        {
            Check(Native.TrainerPredictions(_handle, set, kind, output, predictions.Length));
        }

        return predictions;
    }

    private KindlingTree TreeAt(int index)
    {
        KindlingTree tree;
        Native.TrainerTree(_handle, index, &tree).ThrowIfFailed();
        return tree;
    }

    // The error is read first: closing a stream runs the caller's code, which may call the library again.
    private void Check(KindlingStatus status)
    {
        NativeError? error = status == KindlingStatus.Ok ? null : NativeError.Last(status);
        _inputs.ForEach(input => input.EndPass());
        if (error is null)
        {
            return;
        }

        try
        {
            _inputs.ForEach(input => input.RethrowFailure());
            _callbacks.RethrowFailure();
            _workers?.RethrowFailure();
            throw error.ToException(_plan.Start.Features);
        }
        catch (DataValidationException fault) when (error.Validation >= 0)
        {
            throw fault.InSet(_validationNames[error.Validation]);
        }
    }
}
