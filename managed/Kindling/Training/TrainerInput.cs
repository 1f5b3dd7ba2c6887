using System.Runtime.InteropServices;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>Hands a <see cref="DMatrix"/> to the native trainer, a batch at a time, as the model's features.</summary>
internal sealed unsafe class TrainerInput : Callbacks
{
    private readonly DMatrix _source;
    private readonly NativeHandle<KindlingDataset>.Lease _dataset;
    private readonly Pins _pins = new();
    private SchemaMatcher _matcher;
    private IEnumerator<(Block Block, long FirstRow)>? _pass;

    private TrainerInput(
        DMatrix source, DMatrix data, SchemaMatcher matcher, NativeHandle<KindlingDataset>.Lease dataset) =>
        (_source, Data, _matcher, _dataset) = (source, data, matcher, dataset);

    /// <summary>Stops the reading.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>The rows, with labels that index the model's classes.</summary>
    public DMatrix Data { get; }

    public KindlingInput Native => new() { Dataset = _dataset.Pointer, Reader = &Read, ReaderContext = Context };

    /// <param name="source">The caller's data.</param>
    /// <param name="model">Has the features and classes to follow.</param>
    /// <param name="isOwnSchema">
    /// Whether the model's schema was made from this data alone. Its binned form then serves and can be kept, unless
    /// a column was left out or the labels were encoded.
    /// </param>
    /// <param name="isTraining">Whether trees are grown on these rows, and not only scored.</param>
    public static TrainerInput Open(DMatrix source, Model model, bool isOwnSchema, bool isTraining)
    {
        source.ThrowIfDisposed();
        var matcher = new SchemaMatcher(model.Schema, source.Features, isTraining: isTraining);
        Targets targets = TargetMatcher.Match(source, model);
        if (targets is { RowCount: > 0, LabelWidth: 0 })
        {
            throw new DataValidationException("The data has no labels.");
        }

        bool isUnchanged =
            isOwnSchema && model.Features.Count == source.ColumnCount && ReferenceEquals(targets, source.Targets);
        DMatrix data = isUnchanged ? source : new DMatrix(source.Features, targets, model.Features);
        return new TrainerInput(source, data, matcher, data.Dataset.Borrow());
    }

    /// <summary>For data whose features are read as they stand.</summary>
    public static TrainerInput Open(DMatrix data)
    {
        data.ThrowIfDisposed();
        var matcher = new SchemaMatcher(new ModelSchema(data.Features.Declared), data.Features);
        return new TrainerInput(data, data, matcher, data.Dataset.Borrow());
    }

    /// <summary>From now on, reads as a schema says that knows more of the same features.</summary>
    public void Rematch(ModelSchema schema) => _matcher = new SchemaMatcher(schema, _source.Features);

    /// <summary>Unpins the last batch, and closes the stream. To be called after each native call.</summary>
    public void EndPass()
    {
        _pins.Dispose();
        Interlocked.Exchange(ref _pass, null)?.Dispose();
    }

    public override void Dispose()
    {
        _dataset.Dispose();
        if (Data != _source)
        {
            Data.Dispose();
        }

        base.Dispose();
    }

    [UnmanagedCallersOnly]
    private static KindlingRead Read(void* context, long index, KindlingBatch* batch)
    {
        TrainerInput input = From<TrainerInput>(context);
        try
        {
            return input.Read(index, out *batch) ? KindlingRead.Batch : KindlingRead.End;
        }
        catch (Exception failure)
        {
            input.Keep(failure);
            return KindlingRead.Stop;
        }
    }

    private bool Read(long index, out KindlingBatch batch)
    {
        Cancellation.ThrowIfCancellationRequested();
        _pins.Dispose();
        if (index == 0)
        {
            EndPass();
            _pass = _source.Read().GetEnumerator();
        }

        bool more = _pass!.MoveNext();
        batch = more ? _pass.Current.Block.Pin(_matcher, _pass.Current.FirstRow, _pins) : default;
        return more;
    }
}
