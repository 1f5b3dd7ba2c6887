using System.Buffers;
using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>One request to a native model. It is a value, so that predicting a row allocates nothing.</summary>
internal readonly unsafe struct Predictor
{
    // 4 MB of a span are cleaned at a time.
    private const int CleanedNumbers = 1 << 20;
    private const int MostNumbersOnStack = 1024;

    private readonly Model _model;
    private readonly MissingRules _missingRules;
    private readonly ModelHandle _handle;
    private readonly PredictionOptions _options;
    private readonly KindlingPrediction _request;

    public Predictor(Model model, ModelHandle handle, MissingRules missingRules, in PredictionOptions options)
    {
        (_model, _handle, _missingRules, _options) = (model, handle, missingRules, options);
        (int first, int end) = options.Rounds is { } rounds ? Resolve(rounds, model) : (0, model.DefaultRounds);
        _request = new KindlingPrediction
        {
            Kind = (KindlingPredictionKind)options.Kind,
            Threads = NativeRuntime.Threads(options.Threads),
            FirstTree = model.RoundOffsets[first],
            TreeCount = model.RoundOffsets[end] - model.RoundOffsets[first],
            Device = options.Device.Native,
        };
    }

    /// <summary>The numbers for each row.</summary>
    public long Width
    {
        get
        {
            KindlingPrediction request = _request;
            long width;
            Native.ModelPredictionWidth(_handle, &request, &width).ThrowIfFailed();
            return width <= ModelLimits.PredictionWidth ? width : throw TooWide(width);
        }
    }

    /// <summary>The rows that are predicted between two chances to stop.</summary>
    public int BatchRows => Batching.Rows(_model, ((int)_request.FirstTree, (int)_request.TreeCount), _options, Width);

    /// <summary>The first round of a range, and the one after its last.</summary>
    public static (int First, int End) Resolve(Range rounds, Model model)
    {
        if (model.LinearWeights is not null)
        {
            throw new NotSupportedException(
                "A linear model keeps only the sum of its rounds, so they cannot be chosen.");
        }

        (int first, int end) = (rounds.Start.GetOffset(model.RoundCount), rounds.End.GetOffset(model.RoundCount));
        return first >= 0 && first <= end && end <= model.RoundCount
            ? (first, end)
            : throw new ArgumentOutOfRangeException(
                nameof(rounds), Invariant($"The rounds {rounds} are not within the model's {model.RoundCount}."));
    }

    public static int ArrayLength(Int128 count) => count <= Array.MaxLength
        ? (int)count
        : throw new NotSupportedException(
            Invariant($"{count} numbers are more than a .NET array holds. Work in batches, as PredictBatches does."));

    public float[] Allocate(long rows) => GC.AllocateUninitializedArray<float>(ArrayLength((Int128)rows * Width));

    public void Predict(ReadOnlySpan<float> values, int rows, Span<float> output)
    {
        DenseBlock.CheckShape(values.Length, rows, _model.Features.Count);
        ReadOnlySpan<float> baseMargins = CheckBaseMargins(_options.BaseMargins, rows).Span;
        if (_missingRules.AreClean(values))
        {
            PredictDense(values, rows, baseMargins, 0, output);
            return;
        }

        (int features, long width) = (_model.Features.Count, CheckOutput(rows, output.Length));
        int step = Math.Clamp(CleanedNumbers / features, 1, Math.Max(rows, 1));
        float[]? rented = step * features > MostNumbersOnStack ? ArrayPool<float>.Shared.Rent(step * features) : null;
        Span<float> buffer = rented ?? stackalloc float[step * features];
        for (int first = 0; first < rows; first += step)
        {
            int count = Math.Min(step, rows - first);
            values.Slice(first * features, count * features).CopyTo(buffer);
            for (int row = 0; row < count; row++)
            {
                _missingRules.Apply(buffer.Slice(row * features, features));
            }

            PredictDense(buffer, count, baseMargins, first, output[(int)(first * width)..]);
        }

        if (rented is not null)
        {
            ArrayPool<float>.Shared.Return(rented);
        }
    }

    public void Predict(DMatrix data, Span<float> output, CancellationToken cancellation = default)
    {
        (SchemaMatcher matcher, ReadOnlyMemory<float> baseMargins) = (Match(data), BaseMarginsOf(data));
        long width = CheckOutput(data.RowCount, output.Length);
        foreach ((Block block, long firstRow) in cancellation.CanBeCanceled ? data.Read(BatchRows) : data.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            Predict(block, matcher, baseMargins, firstRow, output[(int)(firstRow * width)..]);
        }
    }

    /// <summary>Predicts a block of some data, which starts at <paramref name="firstRow"/>.</summary>
    public void Predict(
        Block block, SchemaMatcher matcher, ReadOnlyMemory<float> baseMargins, long firstRow, Span<float> output)
    {
        using var pins = new Pins();
        float* margins = baseMargins.IsEmpty ? null : pins.Add(baseMargins) + (firstRow * _model.OutputCount);
        Run(_request with { BaseMargins = margins, FirstRow = firstRow }, block.Pin(matcher, firstRow, pins), output);
    }

    public SchemaMatcher Match(DMatrix data)
    {
        bool watch = _options.RefuseUnseenCategories || _options.Logger is not null;
        return new SchemaMatcher(
            _model.Schema, data.Features, watch ? new(_options.RefuseUnseenCategories, _options.Logger) : null);
    }

    /// <summary>The base margins of all the rows: the options', the data's, or those in the model's columns.</summary>
    public ReadOnlyMemory<float> BaseMarginsOf(DMatrix data)
    {
        if (!_options.BaseMargins.IsEmpty && data.Targets.BaseMarginWidth > 0)
        {
            throw new DataValidationException("The base margins are given both with the rows and in the options.");
        }

        bool looksInData = _options.BaseMargins.IsEmpty && _options.Kind != PredictionKind.Leaf;
        ReadOnlyMemory<float> margins = looksInData
            ? TargetMatcher.Complete(data, _model.Schema, isScored: false).BaseMargins
            : _options.BaseMargins;
        return CheckBaseMargins(margins, data.RowCount);
    }

    private NotSupportedException TooWide(long width) => new(
        $"The {_options.Kind.ToString().ToLowerInvariant()} of {Phrases.Count(_model.Features.Count, "feature")} are "
        + $"{Phrases.Number(width)} numbers for each row, but the limit is "
        + $"{Phrases.Number(ModelLimits.PredictionWidth)}. "
        + (_options.Kind == PredictionKind.Interactions ? "Ask for contributions, or train" : "Train")
        + " on fewer features.");

    private ReadOnlyMemory<float> CheckBaseMargins(ReadOnlyMemory<float> margins, long rows)
    {
        // The way through a tree does not depend on them.
        if (rows == 0 || _options.Kind == PredictionKind.Leaf)
        {
            return default;
        }

        if (margins.Length % rows != 0)
        {
            throw new DataValidationException(Invariant($"There are {margins.Length} base margins for {rows} rows."));
        }

        TargetMatcher.CheckBaseMargins((int)(margins.Length / rows), _model);
        return margins;
    }

    private long CheckOutput(long rows, int length) => Width is var width && length >= (Int128)rows * width
        ? width
        : throw new ArgumentException(
            Invariant($"The output holds {length} numbers, but {rows} rows need {width} each."), "output");

    private void PredictDense(
        ReadOnlySpan<float> values, int rows, ReadOnlySpan<float> baseMargins, int firstRow, Span<float> output)
    {
        fixed (float* table = values, margins = baseMargins)
        {
            var batch = new KindlingBatch
            {
                Layout = KindlingLayout.Dense,
                RowCount = rows,
                ColumnCount = _model.Features.Count,
                Missing = _missingRules.Shared,
                Values = table,
            };
            KindlingPrediction request = _request with
            {
                Threads = rows == 1 ? 1 : _request.Threads,
                BaseMargins = margins is null ? null : margins + ((long)firstRow * _model.OutputCount),
                FirstRow = firstRow,
            };
            Run(request, batch, output);
        }
    }

    private void Run(KindlingPrediction request, KindlingBatch batch, Span<float> output)
    {
        fixed (float* numbers = output)
        {
            Native.ModelPredict(_handle, &request, &batch, numbers, output.Length).ThrowIfFailed(_model.Features);
        }
    }
}
