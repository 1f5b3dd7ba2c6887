using System.Globalization;
using System.Runtime.CompilerServices;
using Kindling.Models;

namespace Kindling;

/// <summary>Looks up category names. Integer names are compared as their digits.</summary>
internal static class Vocabulary
{
    // Kept as long as the model, so that predicting a few rows does not cost as much as its dictionaries.
    private static readonly ConditionalWeakTable<CategoryNames, Dictionary<string, int>> Cache = [];

    /// <summary>The name of each code, or null if the names are unusable.</summary>
    public static string[]? AsText(this CategoryNames names) => names switch
    {
        CategoryNames.Text text => text.Values,
        CategoryNames.Integers integers =>
            Array.ConvertAll(integers.Values, value => value.ToString(CultureInfo.InvariantCulture)),
        _ => null,
    };

    public static Dictionary<string, int> Codes(this CategoryNames names) =>
        Cache.GetValue(names, key => NameIndex.Places(key.AsText()!));
}
