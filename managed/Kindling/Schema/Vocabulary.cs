using System.Globalization;
using System.Runtime.CompilerServices;
using Kindling.Models;

namespace Kindling;

/// <summary>Looks up category names. Where all are integers, text is matched by its value.</summary>
internal static class Vocabulary
{
    // Kept as long as the model, so that predicting a few rows does not cost as much as its dictionaries.
    private static readonly ConditionalWeakTable<CategoryNames, Dictionary<string, int>> Cache = [];

    // pandas writes 7 as 7.0 in a column that has a missing value.
    private static readonly EqualityComparer<string> ByValue = EqualityComparer<string>.Create(
        (left, right) => WholeNumber(left) == WholeNumber(right), name => WholeNumber(name).GetHashCode());

    /// <summary>The name of each code, or null if the names are unusable.</summary>
    public static string[]? AsText(this CategoryNames names) => names switch
    {
        CategoryNames.Text text => text.Values,
        CategoryNames.Integers integers =>
            Array.ConvertAll(integers.Values, value => value.ToString(CultureInfo.InvariantCulture)),
        _ => null,
    };

    public static Dictionary<string, int> Codes(this CategoryNames names) =>
        Cache.GetValue(names, key => Codes(key.AsText()!));

    public static Dictionary<string, int> Codes(IReadOnlyList<string> names)
    {
        Dictionary<string, int> codes = NameIndex.Places(names);
        return codes.Keys.All(IsPlainInteger) ? new(codes, ByValue) : codes;
    }

    // A name such as 007 shows that the spelling matters.
    private static bool IsPlainInteger(string name) =>
        WholeNumber(name)?.ToString(CultureInfo.InvariantCulture) == name;

    private static long? WholeNumber(string? name) =>
        long.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out long value) ? value : null;
}
