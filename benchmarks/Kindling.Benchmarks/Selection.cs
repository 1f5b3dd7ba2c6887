using System.CommandLine;
using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks;

/// <summary>The workloads that a subcommand is to run.</summary>
internal static class Selection
{
    public static Argument<string[]> Argument(string description)
    {
        var names = new Argument<string[]>("workload") { Description = description };
        names.AcceptOnlyFromAmong([.. Suite.All.Select(workload => workload.Name)]);
        return names;
    }

    /// <summary>Those named, or all if none is. It reports and skips any whose data is absent.</summary>
    public static IEnumerable<Workload> Present(string[]? names)
    {
        foreach (Workload workload in Suite.All.Where(workload => names is null or [] || names.Contains(workload.Name)))
        {
            if (workload.Absence is { } absence)
            {
                Console.WriteLine($"{workload.Name}: skipped, because {absence}.");
            }
            else
            {
                yield return workload;
            }
        }
    }
}
