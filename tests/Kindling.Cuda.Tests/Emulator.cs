using System.Runtime.InteropServices;

// The emulator's failures and counts belong to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Kindling.Cuda.Tests;

/// <summary>
/// The calls of emulator/control.h. If KINDLING_NATIVE_LIBRARY names a real CUDA build, the tests that need them are
/// skipped, and the rest run on its GPU.
/// </summary>
internal static partial class Emulator
{
    public const string FileName = "libkindling_cuda.so";

    public static long LiveResources => Counts().LiveResources;

    public static long Launches => Counts().Launches;

    public static long Drains => Counts().Drains;

    public static long Collectives => Counts().Collectives;

    public static void Require() => Skip.IfNot(
        OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("KINDLING_NATIVE_LIBRARY") is null or "",
        "The emulator is not in use.");

    public static void RequireItOrAGpu()
    {
        if (Record.Exception(() => GpuInfo.Describe(0)) is { } error)
        {
            Require();
            Assert.Fail(error.Message);
        }
    }

    [LibraryImport(FileName, EntryPoint = "kindling_emulator_set_device_count")]
    public static partial void SetDeviceCount(int count);

    [LibraryImport(FileName, EntryPoint = "kindling_emulator_fail_allocation")]
    public static partial void FailAllocation(long successes);

    [LibraryImport(FileName, EntryPoint = "kindling_emulator_fail_launch")]
    public static partial void FailLaunch(long successes);

    [LibraryImport(FileName, EntryPoint = "kindling_emulator_fail_kernel")]
    public static partial void FailKernel(long successes);

    [LibraryImport(FileName, EntryPoint = "kindling_emulator_fail_collective")]
    public static partial void FailCollective(long successes);

    private static EmulatorCounts Counts()
    {
        ReadCounts(out EmulatorCounts counts);
        return counts;
    }

    [LibraryImport(FileName, EntryPoint = "kindling_emulator_counts")]
    private static partial void ReadCounts(out EmulatorCounts counts);

    private readonly record struct EmulatorCounts(
        long LiveResources,
        long Allocations,
        long Launches,
        long Synchronizations,
        long BytesToDevice,
        long BytesToHost,
        long Collectives,
        long Drains,
        long AttributeChanges,
        long PageableBytesToHost,
        ulong DigestToHost);
}
