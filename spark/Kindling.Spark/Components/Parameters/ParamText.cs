using System.Collections;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Kindling.Spark;

/// <summary>Turns the values of parameters into text, and reads the forms that boosting does not have.</summary>
internal static class ParamText
{
    public static Syntax<string> Name { get; } = new("a name", Keep, _ => true, name => name);

    /// <summary>A JSON list, which can hold any name, or else names with commas between them.</summary>
    public static Syntax<IReadOnlyList<string>> Names { get; } = new("a list of names", TryParseNames, _ => true, Of);

    public static Syntax<IReadOnlyList<string>> DistinctNames { get; } =
        Names with { Values = "a list of distinct names", Allows = names => names.Distinct().Count() == names.Count };

    public static Syntax<double> AnyNumber { get; } =
        new("a number or NaN", Syntax.TryParseNumber, _ => true, number => Of(number));

    public static Syntax<string> OneOf(IReadOnlyList<string> choices) =>
        Matching($"one of {string.Join(", ", choices)}", choices.Contains);

    public static Syntax<string> Matching(string values, Func<string, bool> allows) =>
        Name with { Values = values, Allows = allows };

    /// <summary>The text that a parameter reads as this value, in any locale.</summary>
    public static string Of(object value) => value switch
    {
        string text => text,
        bool flag => Syntax.Flag.Format(flag),
        Device device => device == Device.Cuda ? "cuda" : device.ToString(),
        Enum choice when BoosterParameters.Table.Spell(choice) is { } word => word,
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        IEnumerable<KeyValuePair<string, int>> pairs =>
            $"{{{string.Join(", ", pairs.Select(pair => $"{Item(pair.Key)}: {Item(pair.Value)}"))}}}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Item))}]",
        _ => value.ToString() ?? "",
    };

    private static string Item(object? item) => item switch
    {
        null => "null",
        string text => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
        _ => Of(item),
    };

    private static bool Keep(string text, out string value)
    {
        value = text;
        return true;
    }

    private static bool TryParseNames(string text, out IReadOnlyList<string> names)
    {
        names = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (!text.StartsWith('['))
        {
            return true;
        }

        try
        {
            using var list = JsonDocument.Parse(text);
            JsonElement[] items = [.. list.RootElement.EnumerateArray()];
            names = [.. items.Select(item => item.ToString())];
            return items.All(item => item.ValueKind is JsonValueKind.String or JsonValueKind.Number);
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
