using System.Runtime.InteropServices;
using System.Text;
using Kindling.Interop;

namespace Kindling.Distributed;

/// <summary>A worker, as the native library's communicator.</summary>
internal sealed unsafe class WorkerCallbacks(Worker worker) : Callbacks
{
    private Worker Worker => worker;

    public KindlingCommunicator* Pin(Pins pins) => pins.Add<KindlingCommunicator>(
    [
        new()
        {
            Rank = worker.Rank,
            Size = worker.Count,
            Allreduce = &Allreduce,
            ReduceScatter = &ReduceScatter,
            Allgather = &Allgather,
            CheckWait = &CheckWait,
            Context = Context,
            NcclLibrary = pins.Add(worker.Options.NcclLibrary is { } name ? Encoding.UTF8.GetBytes($"{name}\0") : null),
        },
    ]);

    [UnmanagedCallersOnly]
    private static int Allreduce(void* context, long* values, long count, KindlingReduction reduction) =>
        Answer(context, (Values: (nint)values, count, reduction), static (worker, call) =>
            worker.Collectives.Allreduce((long*)call.Values, call.count, call.reduction));

    [UnmanagedCallersOnly]
    private static int ReduceScatter(void* context, long* values, long* offsets) =>
        Answer(context, (Values: (nint)values, Offsets: (nint)offsets), static (worker, call) =>
            worker.Collectives.ReduceScatter((long*)call.Values, new((long*)call.Offsets, worker.Count + 1)));

    [UnmanagedCallersOnly]
    private static int Allgather(void* context, byte* bytes, long* offsets) =>
        Answer(context, (Bytes: (nint)bytes, Offsets: (nint)offsets), static (worker, call) =>
            worker.Collectives.Allgather((byte*)call.Bytes, new((long*)call.Offsets, worker.Count + 1)));

    [UnmanagedCallersOnly]
    private static int CheckWait(void* context, double seconds) =>
        Answer(context, TimeSpan.FromSeconds(seconds), static (worker, waited) => worker.Heartbeat.CheckWait(waited));

    // The arguments go beside the delegate, so that a call allocates nothing.
    private static int Answer<T>(void* context, T arguments, Action<Worker, T> call)
    {
        WorkerCallbacks callbacks = From<WorkerCallbacks>(context);
        try
        {
            call(callbacks.Worker, arguments);
            return 0;
        }
        catch (Exception failure)
        {
            callbacks.Keep(failure);
            return 1;
        }
    }
}
