using System.Diagnostics;

namespace Kindling.Benchmarks;

/// <summary>How far the resident memory of this process has risen since this was made.</summary>
internal sealed class PeakMemory
{
    private const string PeakReset = "/proc/self/clear_refs";

    private readonly long? _baseline;

    public PeakMemory()
    {
        // Garbage from loading must be given back, or training would reuse it unseen.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (File.Exists(PeakReset))
        {
            File.WriteAllText(PeakReset, "5");
            _baseline = Environment.WorkingSet;
        }
    }

    /// <summary>Null where the system cannot forget the peak that loading the data reached.</summary>
    public long? Bytes
    {
        get
        {
            using var process = Process.GetCurrentProcess();
            return process.PeakWorkingSet64 - _baseline;
        }
    }
}
