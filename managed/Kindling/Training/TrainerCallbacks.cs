using System.Runtime.InteropServices;

namespace Kindling;

/// <summary>Answers the native trainer's calls for cancellation and for custom gradients.</summary>
internal sealed unsafe class TrainerCallbacks(
    GradientFunction? objective, DMatrix data, CancellationToken cancellation) : Callbacks
{
    public static delegate* unmanaged<void*, int> StopCheck => &CheckForStop;

    public delegate* unmanaged<void*, float*, float*, float*, long, int> Gradients =>
        objective is null ? null : &ComputeGradients;

    [UnmanagedCallersOnly]
    private static int CheckForStop(void* context) => From<TrainerCallbacks>(context).CheckForStop();

    [UnmanagedCallersOnly]
    private static int ComputeGradients(void* context, float* margins, float* gradients, float* hessians, long count) =>
        From<TrainerCallbacks>(context).ComputeGradients(margins, gradients, hessians, count);

    private int CheckForStop()
    {
        if (!cancellation.IsCancellationRequested)
        {
            return 0;
        }

        Keep(new OperationCanceledException(cancellation));
        return 1;
    }

    private int ComputeGradients(float* margins, float* gradients, float* hessians, long count)
    {
        try
        {
            int length = Predictor.ArrayLength(count);
            objective!(new(margins, length), data, new(gradients, length), new(hessians, length));
            return 0;
        }
        catch (Exception failure)
        {
            Keep(failure);
            return 1;
        }
    }
}
