using System.Globalization;

namespace Kindling.Spark.Tasks;

/// <summary>What Spark has given one worker.</summary>
/// <param name="Threads">The cores of its task.</param>
/// <param name="Model">The job's model file, or nothing.</param>
/// <param name="Log">Where progress and warnings go.</param>
internal sealed record TaskContext(int Threads, byte[] Model, TaskLog Log)
{
    /// <summary>The address of the task's GPU, if Spark told it.</summary>
    public string? GpuAddress { get; init; }

    /// <summary>The partition's number.</summary>
    public int Rank { get; init; }

    /// <summary>Whether the driver, which has no GPU, is only asking about the model.</summary>
    public bool IsDriver { get; init; }

    public Booster LoadBooster() => Booster.Load(new MemoryStream(Model, writable: false));

    /// <summary>The GPU at Spark's address, or else the one for a place among the host's workers.</summary>
    /// <remarks>A container may see only its own GPU, as number 0.</remarks>
    public Device ChooseGpu(int place) => IsDriver ? Device.Cpu : Device.Gpu(
        (int.TryParse(GpuAddress, CultureInfo.InvariantCulture, out int number) ? number : place)
        % Math.Max(1, GpuInfo.Count()));
}
