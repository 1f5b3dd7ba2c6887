using System.Globalization;
using System.Numerics;

namespace Kindling.Formats;

/// <summary>Writes a document in either encoding. A null name makes a value an element of the open list.</summary>
internal abstract class DocumentWriter
{
    // Enough items for a task to repay its start, and few enough tasks at once to take little memory.
    private const int ItemsPerPart = 32;
    private const int PartsAtOnce = 16;

    public void Object(string? name, Action members)
    {
        Begin(name);
        OpenObject();
        members();
        CloseObject();
    }

    /// <summary>A list whose elements each carry a type. XGBoost does not take a packed list for it.</summary>
    public void List<T>(string name, IReadOnlyCollection<T> items, Action<T> write)
    {
        Begin(name);
        OpenList(items.Count);
        foreach (T item in items)
        {
            write(item);
        }

        CloseList();
    }

    /// <summary>A list whose items several threads format. Each call gets a writer, an item and its place.</summary>
    public void ListInParallel<T>(string name, IReadOnlyCollection<T> items, Action<DocumentWriter, T, int> write)
    {
        Begin(name);
        OpenList(items.Count);
        MemoryStream[] buffers = [.. Enumerable.Range(0, PartsAtOnce).Select(_ => new MemoryStream())];
        IEnumerable<(T Item, int Place)[]> allParts = items.Select((item, place) => (item, place)).Chunk(ItemsPerPart);
        foreach ((T Item, int Place)[][] parts in allParts.Chunk(PartsAtOnce))
        {
            Parallel.For(0, parts.Length, part =>
            {
                buffers[part].SetLength(0);
                DocumentWriter writer = NewWriter(buffers[part]);
                Array.ForEach(parts[part], entry => write(writer, entry.Item, entry.Place));
            });
            Array.ForEach(buffers[..parts.Length], AppendElements);
        }

        CloseList();
    }

    public void List(string name, IReadOnlyCollection<string> items) => List(name, items, item => Text(null, item));

    public void List(string name, IReadOnlyCollection<int> items) => List(name, items, item => Integer(null, item));

    public void Parameter(string name, long value) => Text(name, value.ToString(CultureInfo.InvariantCulture));

    public void Parameter(string name, float value) => Text(name, JsonText.Number(value));

    public void Parameter(string name, bool value) => Text(name, value ? "1" : "0");

    public void Parameter(string name, float[] values) =>
        Text(name, $"[{string.Join(',', values.Select(JsonText.Number))}]");

    public abstract void Text(string? name, string value);

    public abstract void Integer(string? name, long value);

    public abstract void Float(string? name, float value);

    public abstract void Packed(string name, ReadOnlySpan<float> values);

    /// <summary>Writes bytes, or signed integers of 32 or 64 bits.</summary>
    public abstract void PackedIntegers<T>(string name, ReadOnlySpan<T> values)
        where T : unmanaged, IBinaryInteger<T>;

    /// <summary>Another writer of the same encoding.</summary>
    protected abstract DocumentWriter NewWriter(Stream target);

    /// <summary>Adds to the open list what such a writer wrote.</summary>
    protected abstract void AppendElements(MemoryStream elements);

    /// <summary>Writes what comes before a value.</summary>
    protected abstract void Begin(string? name);

    protected abstract void OpenObject();

    protected abstract void CloseObject();

    protected abstract void OpenList(int count);

    protected abstract void CloseList();
}
