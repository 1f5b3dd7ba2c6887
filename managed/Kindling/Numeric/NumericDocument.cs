using System.Text.Json;
using static System.FormattableString;

namespace Kindling;

/// <summary>Reads the members of a <see cref="NumericFile"/>. Every error names its member.</summary>
internal readonly struct NumericDocument(JsonElement root)
{
    public bool Has(string name) => root.TryGetProperty(name, out _);

    public double Number(string name) => ToNumber(name, this[name]);

    public int Count(string name, int least = 0) => (int)ToCount(name, this[name], least, int.MaxValue);

    public bool Flag(string name) => this[name].ValueKind is JsonValueKind.True or JsonValueKind.False
        ? this[name].GetBoolean()
        : throw Error(name, "is not true or false");

    /// <summary>The place of the member's text among the words.</summary>
    public int Choice(string name, string[] words) =>
        Array.IndexOf(words, ToText(name, this[name])) is >= 0 and int place
            ? place
            : throw Error(name, $"is not one of {string.Join(", ", words)}");

    public double[] Numbers(string name, int count) =>
        [.. Items(name, this[name], count).Select(item => ToNumber(name, item))];

    public long[] Counts(string name, int count) =>
        [.. Items(name, this[name], count).Select(item => ToCount(name, item, 0, long.MaxValue))];

    /// <summary>One or more rows, end to end.</summary>
    public double[] Table(string name, int width) =>
    [
        .. Items(name, this[name], null).SelectMany(row => Items(name, row, width))
            .Select(item => ToNumber(name, item)),
    ];

    /// <summary>Distinct names, or null if the member is absent.</summary>
    public string[]? Names(string name, int count)
    {
        string[]? names = Has(name) ? [.. Items(name, this[name], count).Select(item => ToText(name, item))] : null;
        return names is null || names.Distinct().Count() == count ? names : throw Error(name, "has a name twice");
    }

    private JsonElement this[string name] =>
        root.TryGetProperty(name, out JsonElement member) ? member : throw Error(name, "is missing");

    private static ModelFormatException Error(string name, string fault) => new($"The model's {name} {fault}.");

    private static JsonElement.ArrayEnumerator Items(string name, JsonElement list, int? count)
    {
        int length = list.ValueKind == JsonValueKind.Array ? list.GetArrayLength() : throw Error(name, "lacks a list");
        return length == (count ?? Math.Max(length, 1))
            ? list.EnumerateArray()
            : throw Error(name, count is null ? "is empty" : Invariant($"has a list of {length}, not of {count}"));
    }

    private static double ToNumber(string name, JsonElement item) =>
        item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out double value) && double.IsFinite(value)
            ? value
            : throw Error(name, "holds something that is not a finite number");

    private static long ToCount(string name, JsonElement item, long least, long most) =>
        item.ValueKind == JsonValueKind.Number && item.TryGetInt64(out long value) && value >= least && value <= most
            ? value
            : throw Error(name, Invariant($"holds something that is not a whole number from {least} to {most}"));

    private static string ToText(string name, JsonElement item)
    {
        try
        {
            return item.GetString() ?? throw new InvalidOperationException();
        }
        catch (InvalidOperationException)
        {
            throw Error(name, "holds something that is not UTF-8 text");
        }
    }
}
