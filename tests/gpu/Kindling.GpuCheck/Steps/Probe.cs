using Kindling.Benchmarks;
using Kindling.Cli.Diagnostics;
using Kindling.GpuCheck.Running;

namespace Kindling.GpuCheck.Steps;

/// <summary>Describes the machine, and fails unless its GPU can train a tree.</summary>
internal static class Probe
{
    private const string PlacePrefix = "- Checked on: ";
    private const string DriverFile = "/proc/driver/nvidia/version";

    public static Case Case(Settings settings) => new("the machine", Child.Command(settings, nameof(Probe)));

    /// <summary>What the results are of, from the probe's output.</summary>
    public static string Place(IEnumerable<string> lines) =>
        lines.First(line => line.StartsWith(PlacePrefix, StringComparison.Ordinal))[PlacePrefix.Length..];

    public static void Describe(Settings settings)
    {
        string buildFile = Settings.PathOf("BUILD");
        string build = File.Exists(buildFile) ? File.ReadAllText(buildFile).Trim() : "not packed";
        Console.WriteLine($"- Kindling {NativeRuntime.Version}, {build}");
        Console.WriteLine($"- {Machine.Describe()}");
        if (!settings.UsesGpu)
        {
            Console.WriteLine($"{PlacePrefix}the CPU alone, which proves nothing of a GPU");
            return;
        }

        if (File.Exists(DriverFile))
        {
            Console.WriteLine($"- {File.ReadLines(DriverFile).First()}");
        }

        GpuInfo gpu = GpuInfo.Describe(0);
        Console.WriteLine(
            $"- GPU 0 of {GpuInfo.Count()}: {gpu.Name}, compute capability {gpu.ComputeCapability}, "
            + $"{gpu.Multiprocessors} multiprocessors, {gpu.MemoryBytes >> 20:N0} MiB");
        new SelfCheck(Device.Cuda, 0, default).StartGpu();
        bool emulated = gpu.Name.Contains("emulator", StringComparison.Ordinal);
        Console.WriteLine(PlacePrefix + (emulated ? "the emulator, which proves nothing of a GPU" : gpu.Name));
    }
}
