using System.Collections.Concurrent;

namespace Kindling.Spark.Connect;

/// <summary>Values that are each made once, by the first thread that needs one. A failure is not remembered.</summary>
internal sealed class Memo
{
    private readonly ConcurrentDictionary<string, Entry> _entries = new();

    public T Get<T>(string key, Func<T> make, CancellationToken cancellationToken)
        where T : notnull
    {
        Entry entry = _entries.GetOrAdd(key, _ => new Entry());
        entry.Gate.Wait(cancellationToken);
        try
        {
            return (T)(entry.Value ??= make());
        }
        finally
        {
            entry.Gate.Release();
        }
    }

    private sealed class Entry
    {
        // Unlike a lock, this can be waited for with a cancellation token.
        public SemaphoreSlim Gate { get; } = new(1);

        public object? Value { get; set; }
    }
}
