using System.Collections.Concurrent;
using System.Diagnostics;

namespace Kindling;

/// <summary>Runs jobs of unknown lengths a few at a time, and gives what they yield on the calling thread.</summary>
internal static class JobQueue
{
    // Threads take steps together, so none waits if every step takes about this long.
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(10);

    /// <summary>One job's items come in order. How those of different jobs mingle depends on the clock.</summary>
    public static IEnumerable<T> Run<T>(IEnumerable<IEnumerable<T>> jobs, int atOnce) =>
        atOnce == 1 ? jobs.SelectMany(job => job) : RunSideBySide(new ConcurrentQueue<IEnumerable<T>>(jobs), atOnce);

    private static IEnumerable<T> RunSideBySide<T>(ConcurrentQueue<IEnumerable<T>> waiting, int atOnce)
    {
        using var lanes = new SideBySide<List<T>?>(Enumerable.Range(0, atOnce).Select(_ => Lane(waiting)), atOnce);
        while (lanes.Next() is var slices && slices.Any(slice => slice is not null))
        {
            foreach (T item in slices.SelectMany(slice => slice ?? []))
            {
                yield return item;
            }
        }
    }

    /// <summary>The items of one job after another, a slice of time at each step. Then null, for ever.</summary>
    private static IEnumerable<List<T>?> Lane<T>(ConcurrentQueue<IEnumerable<T>> waiting)
    {
        List<T> slice = [];
        var clock = Stopwatch.StartNew();
        while (waiting.TryDequeue(out IEnumerable<T>? job))
        {
            foreach (T item in job)
            {
                slice.Add(item);
                if (clock.Elapsed >= Slice)
                {
                    yield return slice;
                    slice = [];
                    clock.Restart();
                }
            }
        }

        yield return slice;
        while (true)
        {
            yield return null;
        }
    }
}
