using System.Runtime.InteropServices;
using Kindling.Distributed;

namespace Kindling;

/// <summary>Exchanges arrays of plain values, which may be too long to send as JSON.</summary>
internal static class Gathering
{
    /// <summary>Every worker's values, by rank. A single process has only its own.</summary>
    public static T[][] GatherArrays<T>(this Worker? worker, T[] own)
        where T : unmanaged => worker is null ? [own] : Array.ConvertAll(
            worker.Allgather(MemoryMarshal.AsBytes(own.AsSpan())),
            bytes => MemoryMarshal.Cast<byte, T>(bytes.AsSpan()).ToArray());

    /// <summary>Combines the workers' arrays, which have one length, element by element.</summary>
    public static T[] Reduce<T>(this Worker? worker, T[] own, Func<T, T, T> combine)
        where T : unmanaged => worker.GatherArrays(own).Aggregate((all, next) => [.. all.Zip(next, combine)]);
}
