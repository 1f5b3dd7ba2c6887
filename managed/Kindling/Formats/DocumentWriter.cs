using System.Globalization;
using System.Numerics;

namespace Kindling.Formats;

/// <summary>Writes a document in either encoding. A null name makes a value an element of the open list.</summary>
internal abstract class DocumentWriter
{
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

    /// <summary>Writes what comes before a value.</summary>
    protected abstract void Begin(string? name);

    protected abstract void OpenObject();

    protected abstract void CloseObject();

    protected abstract void OpenList(int count);

    protected abstract void CloseList();
}
