using System.Net;
using System.Text;
using Kindling.Distributed;

namespace Kindling.Cli.Launch;

/// <summary>Divides a machine's processors among its workers, unless the launcher has done so.</summary>
internal static class Processors
{
    private const string Status = "/proc/self/status";

    /// <summary>This worker's part of the processors that it may run on. All workers must call it.</summary>
    public static int ShareOf(Worker worker)
    {
        byte[] own = Encoding.UTF8.GetBytes($"{Dns.GetHostName()} {Affinity()}");
        int sharers = worker.Allgather(own).Count(other => other.SequenceEqual(own));
        return Math.Max(1, Environment.ProcessorCount / sharers);
    }

    // Process.ProcessorAffinity ends at 64 processors.
    private static string? Affinity() => File.Exists(Status)
        ? File.ReadLines(Status).FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal))
        : null;
}
