using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;

namespace Kindling;

/// <summary>Copies of collections that are compared by their items, so that records which hold them are too.</summary>
internal static class ByValue
{
    /// <summary>An empty list becomes the one that <c>[]</c> gives, so it equals a property's default.</summary>
    [return: NotNullIfNotNull(nameof(items))]
    public static IReadOnlyList<T>? Copy<T>(IReadOnlyList<T>? items) => items switch
    {
        null => null,
        [] => (IReadOnlyList<T>)[],
        _ => new ValueList<T>([.. items]),
    };

    public static IReadOnlyDictionary<TKey, TValue>? Copy<TKey, TValue>(IEnumerable<KeyValuePair<TKey, TValue>>? pairs)
        where TKey : notnull => pairs is null ? null : new ValueDictionary<TKey, TValue>(new(pairs));

    public static IReadOnlyDictionary<TKey, IReadOnlyList<T>>? CopyLists<TKey, T>(
        IReadOnlyDictionary<TKey, IReadOnlyList<T>>? lists)
        where TKey : notnull => Copy(lists?.Select(pair => KeyValuePair.Create(pair.Key, Copy(pair.Value))));

    private sealed class ValueList<T>(T[] items) : ReadOnlyCollection<T>(items)
    {
        public override bool Equals(object? other) => other is ValueList<T> list && this.SequenceEqual(list);

        public override int GetHashCode() => this.Aggregate(0, HashCode.Combine);
    }

    private sealed class ValueDictionary<TKey, TValue>(Dictionary<TKey, TValue> pairs)
        : ReadOnlyDictionary<TKey, TValue>(pairs)
        where TKey : notnull
    {
        public override bool Equals(object? other) =>
            other is ValueDictionary<TKey, TValue> others && Count == others.Count && this.All(others.Contains);

        public override int GetHashCode() =>
            this.Aggregate(0, (hash, pair) => hash ^ HashCode.Combine(pair.Key, pair.Value));
    }
}
