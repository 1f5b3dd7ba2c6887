using System.Runtime.InteropServices;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>Hands a <see cref="DMatrix"/> to the native trainer, a batch at a time, as the model's features.</summary>
internal sealed unsafe class TrainerInput : Callbacks
{
    private readonly DMatrix _source;
    private readonly Alignment _alignment;
    private readonly NativeHandle<KindlingDataset>.Lease _dataset;
    private readonly Pins _pins = new();
    private IEnumerator<(Block Block, long FirstRow)>? _pass;

    private TrainerInput(
        DMatrix source, DMatrix data, Alignment alignment, NativeHandle<KindlingDataset>.Lease dataset) =>
        (_source, Data, _alignment, _dataset) = (source, data, alignment, dataset);

    /// <summary>Stops the reading.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>The rows, with labels that index the model's classes.</summary>
    public DMatrix Data { get; }

    public KindlingInput Native => new() { Dataset = _dataset.Pointer, Reader = &Read, ReaderContext = Context };

    /// <param name="source">The caller's data.</param>
    /// <param name="model">Has the features and classes to follow.</param>
    /// <param name="isOwnSchema">
    /// Whether these are the data's own, so that its binned form serves and can be kept.
    /// </param>
    public static TrainerInput Open(DMatrix source, Model model, bool isOwnSchema)
    {
        source.ThrowIfDisposed();
        var alignment = new Alignment(model.Features, source.Features);
        DMatrix data = isOwnSchema ? source : source.As(model);
        return new TrainerInput(source, data, alignment, data.Dataset.Borrow());
    }

    /// <summary>For data whose features are read as they stand.</summary>
    public static TrainerInput Open(DMatrix data)
    {
        data.ThrowIfDisposed();
        return new TrainerInput(data, data, new(data.Features.Declared, data.Features), data.Dataset.Borrow());
    }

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
        batch = more ? _pass.Current.Block.Pin(_alignment, _pass.Current.FirstRow, _pins) : default;
        return more;
    }
}
