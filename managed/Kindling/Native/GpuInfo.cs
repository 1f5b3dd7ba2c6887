using System.Runtime.InteropServices;
using Kindling.Interop;

namespace Kindling;

/// <summary>What the NVIDIA driver says of a GPU.</summary>
public sealed unsafe class GpuInfo
{
    private GpuInfo(KindlingGpu gpu)
    {
        Name = Marshal.PtrToStringUTF8((nint)gpu.Name)!;
        ComputeCapability = new Version(gpu.ComputeCapability / 10, gpu.ComputeCapability % 10);
        Multiprocessors = gpu.Multiprocessors;
        MemoryBytes = gpu.MemoryBytes;
    }

    /// <summary>The product's name.</summary>
    public string Name { get; }

    /// <summary>Such as 8.6.</summary>
    public Version ComputeCapability { get; }

    /// <summary>Its streaming multiprocessors.</summary>
    public int Multiprocessors { get; }

    /// <summary>All of its memory, free or not.</summary>
    public long MemoryBytes { get; }

    /// <summary>Counts the GPUs that this process can see.</summary>
    /// <exception cref="DeviceException">CUDA cannot be used at all. The message says why.</exception>
    public static int Count()
    {
        int count;
        Native.GpuCount(&count).ThrowIfFailed();
        return count;
    }

    /// <summary>Describes one GPU.</summary>
    /// <param name="ordinal">Its number, from zero.</param>
    /// <exception cref="DeviceException">This GPU cannot be used. The message says why.</exception>
    public static GpuInfo Describe(int ordinal)
    {
        KindlingGpu gpu;
        Native.GpuDescribe(ordinal, &gpu).ThrowIfFailed();
        return new GpuInfo(gpu);
    }
}
