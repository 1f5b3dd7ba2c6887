using System.Globalization;
using Kindling.Interop;

namespace Kindling;

/// <summary>Where training or prediction runs. It never changes a result. The default is the CPU.</summary>
public readonly record struct Device
{
    private Device(int gpuOrdinal) => GpuOrdinal = gpuOrdinal;

    /// <summary>The processor (<c>cpu</c>).</summary>
    public static Device Cpu => default;

    /// <summary>The first NVIDIA GPU (<c>cuda</c>). It needs the Kindling.Cuda package.</summary>
    public static Device Cuda => new(0);

    /// <summary>The GPU's number, from zero; null for the CPU.</summary>
    public int? GpuOrdinal { get; }

    internal KindlingDevice Native =>
        GpuOrdinal is int ordinal ? new() { Kind = KindlingDeviceKind.Cuda, Ordinal = ordinal } : default;

    /// <summary>One of several NVIDIA GPUs (<c>cuda:N</c>).</summary>
    /// <param name="ordinal">Its number, from zero, among those that <c>CUDA_VISIBLE_DEVICES</c> leaves.</param>
    public static Device Gpu(int ordinal)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(ordinal);
        return new Device(ordinal);
    }

    /// <summary>Reads <c>cpu</c>, <c>cuda</c> or <c>cuda:N</c>. As in XGBoost, <c>gpu</c> means <c>cuda</c>.</summary>
    /// <param name="text">The name.</param>
    /// <param name="device">The device, which need not exist on this machine.</param>
    /// <returns>Whether the name is one of these.</returns>
    public static bool TryParse(string? text, out Device device)
    {
        Device? parsed = text?.Split(':') switch
        {
            ["cpu"] => Cpu,
            ["cuda" or "gpu"] => Cuda,
            ["cuda" or "gpu", var number]
                when int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int ordinal) =>
                Gpu(ordinal),
            _ => null,
        };
        device = parsed.GetValueOrDefault();
        return parsed is not null;
    }

    /// <summary>The name that <see cref="TryParse"/> reads.</summary>
    public override string ToString() => GpuOrdinal is int ordinal ? $"cuda:{ordinal}" : "cpu";
}
