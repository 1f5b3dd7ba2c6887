using System.Runtime.InteropServices;

namespace Kindling.Testing;

/// <summary>
/// A dense table in the memory of GPU 0, as CuPy would hand it to XGBoost. From host memory, XGBoost would find the
/// cuts and bin the rows on the CPU, and so look slower than it is.
/// </summary>
public sealed unsafe partial class DeviceTable : IDisposable
{
    private const string Driver = "libcuda.so.1";

    // The primary context, which the CUDA runtime inside any library uses too.
    private static readonly Lazy<nint> Context = new(() =>
    {
        Check(cuInit(0));
        Check(cuDeviceGet(out int device, 0));
        Check(cuDevicePrimaryCtxRetain(out nint context, device));
        return context;
    });

    private readonly void* _address;

    public DeviceTable(ReadOnlySpan<float> values, int rows)
    {
        nuint bytes = (nuint)values.Length * sizeof(float);
        Check(cuCtxSetCurrent(Context.Value));
        Check(cuMemAlloc_v2(out _address, bytes));
        Check(cuMemcpyHtoD_v2(_address, values, bytes));
        Check(cuCtxSynchronize());
        Rows = rows;
        Interface = XGBoostApi.ArrayInterface(_address, "<f4", rows, values.Length / rows);
    }

    internal int Rows { get; }

    internal string Interface { get; }

    public void Dispose() => Check(cuMemFree_v2(_address));

    internal static float[] Download(float* address, int count)
    {
        float[] values = new float[count];
        Check(cuCtxSynchronize());
        Check(cuMemcpyDtoH_v2(values, address, (nuint)count * sizeof(float)));
        return values;
    }

    private static void Check(int result)
    {
        if (result != 0)
        {
            throw new InvalidOperationException($"NVIDIA's driver gave the error {result}.");
        }
    }

    [LibraryImport(Driver)]
    private static partial int cuInit(uint flags);

    [LibraryImport(Driver)]
    private static partial int cuDeviceGet(out int device, int ordinal);

    [LibraryImport(Driver)]
    private static partial int cuDevicePrimaryCtxRetain(out nint context, int device);

    [LibraryImport(Driver)]
    private static partial int cuCtxSetCurrent(nint context);

    [LibraryImport(Driver)]
    private static partial int cuCtxSynchronize();

    [LibraryImport(Driver)]
    private static partial int cuMemAlloc_v2(out void* address, nuint bytes);

    [LibraryImport(Driver)]
    private static partial int cuMemFree_v2(void* address);

    [LibraryImport(Driver)]
    private static partial int cuMemcpyHtoD_v2(void* to, ReadOnlySpan<float> from, nuint bytes);

    [LibraryImport(Driver)]
    private static partial int cuMemcpyDtoH_v2(Span<float> to, void* from, nuint bytes);
}
