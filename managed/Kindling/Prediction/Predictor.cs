using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>One request to a native model. It is a value, so that predicting a row allocates nothing.</summary>
internal readonly unsafe struct Predictor
{
    private readonly Model _model;
    private readonly ModelHandle _handle;
    private readonly PredictionOptions _options;
    private readonly KindlingPrediction _request;

    public Predictor(Model model, ModelHandle handle, in PredictionOptions options)
    {
        (_model, _handle, _options) = (model, handle, options);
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
            return width;
        }
    }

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
        fixed (float* table = values)
        {
            var batch = new KindlingBatch
            {
                Layout = KindlingLayout.Dense,
                RowCount = rows,
                ColumnCount = _model.Features.Count,
                Missing = float.NaN,
                Values = table,
            };
            Run(rows == 1 ? _request with { Threads = 1 } : _request, batch, output);
        }
    }

    public void Predict(DMatrix data, Span<float> output)
    {
        Alignment alignment = Align(data);
        long width = Width;
        if (output.Length < (Int128)data.RowCount * width)
        {
            throw new ArgumentException(
                Invariant($"The output holds {output.Length} numbers, but {data.RowCount} rows need {width} each."),
                nameof(output));
        }

        foreach ((Block block, long firstRow) in data.Read())
        {
            Predict(data, alignment, block, firstRow, output[(int)(firstRow * width)..]);
        }
    }

    /// <summary>Predicts a block of the data, which starts at <paramref name="firstRow"/>.</summary>
    public void Predict(DMatrix data, Alignment alignment, Block block, long firstRow, Span<float> output)
    {
        using var pins = new Pins();
        ReadOnlyMemory<float> baseMargins = data.Targets.BaseMargins.AsMemory(
            (int)(firstRow * data.Targets.BaseMarginWidth));
        Run(
            _request with { BaseMargins = pins.Add(baseMargins), FirstRow = firstRow },
            block.Pin(alignment, firstRow, pins),
            output);
    }

    public Alignment Align(DMatrix data)
    {
        if (data.Targets.BaseMarginWidth is > 0 and int width && width != _model.OutputCount)
        {
            throw new DataValidationException(
                Invariant($"Each row has {width} base margins, but the model has {_model.OutputCount} outputs."));
        }

        bool watch = _options.RefuseUnseenCategories || _options.Logger is not null;
        return new Alignment(
            _model.Features, data.Features, watch ? new(_options.RefuseUnseenCategories, _options.Logger) : null);
    }

    private void Run(KindlingPrediction request, KindlingBatch batch, Span<float> output)
    {
        fixed (float* numbers = output)
        {
            Native.ModelPredict(_handle, &request, &batch, numbers, output.Length).ThrowIfFailed(_model.Features);
        }
    }
}
