using System.Runtime.InteropServices;

namespace Kindling.Distributed;

/// <summary>Exchanges that every worker of a job makes, and that do nothing where there is no job.</summary>
internal static class WorkerExtensions
{
    /// <summary>All workers' values, end to end in rank order.</summary>
    public static T[] Concatenate<T>(this Worker? worker, T[] own)
        where T : unmanaged
    {
        if (worker is null)
        {
            return own;
        }

        List<T> all = [];
        foreach (byte[] bytes in worker.Allgather(MemoryMarshal.AsBytes(own.AsSpan())))
        {
            all.AddRange(MemoryMarshal.Cast<byte, T>(bytes));
        }

        return [.. all];
    }

    public static long Sum(this Worker? worker, long own) => worker.Concatenate<long>([own]).Sum();

    /// <summary>The sum of a count over the workers before this one.</summary>
    public static long SumBefore(this Worker? worker, long own) =>
        worker.Concatenate<long>([own]).Take(worker?.Rank ?? 0).Sum();
}
