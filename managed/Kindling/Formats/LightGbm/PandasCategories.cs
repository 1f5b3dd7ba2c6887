using System.Globalization;
using System.Text.Json;
using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>
/// Reads <c>pandas_categorical</c>, which lists the categories of each pandas column of the category type but does not
/// say which columns those were. As an object, which a user may write in its place, it does say.
/// </summary>
internal static class PandasCategories
{
    private const string NameTheColumns =
        """In a copy of the file, give each list its column, as in pandas_categorical:{"COLUMN": [1, 2, 3]}""";

    private const int MostNamedColumns = 8;

    /// <summary>The categories of each feature, or null for one that takes numbers or codes.</summary>
    public static CategoryNames?[] Read(ReadOnlyMemory<byte> json, FeatureInfo[] features)
    {
        var placed = new CategoryNames?[features.Length];
        foreach ((int feature, CategoryNames list) in Parse(json, features))
        {
            // A numerical feature whose categories are its codes needs no names.
            string[] names = list.AsText()!;
            if (names is not [] && (features[feature].IsCategorical || !AreTheirCodes(names)))
            {
                placed[feature] = list;
            }
        }

        return placed;
    }

    private static List<(int Feature, CategoryNames List)> Parse(ReadOnlyMemory<byte> json, FeatureInfo[] features)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            JsonElement root = document.RootElement;
            return root.ValueKind switch
            {
                JsonValueKind.Null => [],
                JsonValueKind.Object => PlaceByName(root, features),
                _ => PlaceByOrder([.. root.EnumerateArray().Select(ReadList)], features),
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Error("is cut short, or is not a list of lists in JSON");
        }
    }

    private static List<(int, CategoryNames)> PlaceByName(JsonElement columns, FeatureInfo[] features)
    {
        var places = Enumerable.Range(0, features.Length).ToDictionary(feature => features[feature].Name);
        List<(int, CategoryNames)> placed = [];
        foreach (JsonProperty column in columns.EnumerateObject())
        {
            if (!places.TryGetValue(column.Name.Replace(' ', '_'), out int place))
            {
                throw Error($"names '{Field.Excerpt(column.Name)}', which is not a feature");
            }

            FeatureInfo feature = features[place];
            CategoryNames list = ReadList(column.Value);
            placed.Add(feature.MayHoldCodes && ListPlacement.Fits(list.AsText()!.Length, feature)
                ? (place, list)
                : throw Error($"has a list that does not fit the values that {feature.QuotedName} had in training"));
        }

        return placed;
    }

    private static List<(int, CategoryNames)> PlaceByOrder(CategoryNames[] lists, FeatureInfo[] features)
    {
        string[][] names = Array.ConvertAll(lists, list => list.AsText()!);
        var placement = new ListPlacement(Array.ConvertAll(names, list => list.Length), features);
        if (!placement.IsTractable)
        {
            throw Error($"has too many lists to find their columns. {NameTheColumns}");
        }

        (int[][] likeliest, int[][] possible) = (placement.Likeliest(), placement.Possible());
        int[][] rivals = placement.Rivals();
        List<(int, CategoryNames)> placed = [];
        for (int list = 0; list < lists.Length; list++)
        {
            // Text on the wrong feature shows itself, since the right one then refuses it. Numbers would pass for
            // codes without a sign, so their place must be beyond doubt.
            bool passesForCodes = HasNumbersOtherThanCodes(names[list]);
            int[] places = passesForCodes ? [.. possible[list].Union(OrderedRivals(list)).Order()] : likeliest[list];
            if (places is [int place])
            {
                placed.Add((place, lists[list]));
            }
            else if (!AreTheirCodes(names[list]))
            {
                CheckUnplaced(names[list], passesForCodes, Array.ConvertAll(places, feature => features[feature]));
            }
        }

        return placed;

        // Flags of 0 and 1 are common and two categories are seldom ordered, so a flag is no rival.
        IEnumerable<int> OrderedRivals(int list) =>
            names[list].Length > 2 ? rivals[list].Where(feature => features[feature].MayBeOrdered) : [];
    }

    // A categorical feature without names takes codes and refuses text, so it may do without a list of text.
    private static void CheckUnplaced(string[] names, bool passesForCodes, FeatureInfo[] candidates)
    {
        string list = $"lists the categories {Field.Excerpt(string.Join(", ", names))}";
        if (candidates is [] && passesForCodes)
        {
            throw Error($"{list}, and the file does not show which features they belong to. {NameTheColumns}");
        }

        if (candidates.Any(feature => feature.MayBeOrdered || (passesForCodes && !feature.IsUnused)))
        {
            IEnumerable<string> columns = candidates.Take(MostNamedColumns).Select(
                feature => feature.MayBeOrdered ? $"{feature.QuotedName} (as an ordered column)" : feature.QuotedName);
            string others = candidates.Length > MostNamedColumns ? " or others" : "";
            throw Error(
                $"{list}, which may be those of {string.Join(" or ", columns)}{others}. The file does not show which. "
                + NameTheColumns);
        }
    }

    private static bool AreTheirCodes(string[] names) => !names.Where((name, code) => AsNumber(name) != code).Any();

    private static bool HasNumbersOtherThanCodes(string[] names) =>
        names.Where((name, code) => AsNumber(name) is { } number && number != code).Any();

    private static double? AsNumber(string name) => Syntax.TryParseNumber(name, out double number) ? number : null;

    // A column of integers that has a missing value is one of floats in pandas, so 7.0 is the integer 7.
    private static CategoryNames ReadList(JsonElement list)
    {
        JsonElement[] items = [.. list.EnumerateArray()];
        long[] integers = [.. items.Select(AsInteger).OfType<long>()];
        CategoryNames names = integers.Length == items.Length
            ? new CategoryNames.Integers(integers)
            : new CategoryNames.Text(Array.ConvertAll(items, item => item.ToString()));
        return names.AsText()!.Distinct().Count() == items.Length ? names : throw Error("holds a category twice");
    }

    private static long? AsInteger(JsonElement item) =>
        item.ValueKind == JsonValueKind.Number
        && long.TryParse(item.GetRawText(), NumberStyles.Float, CultureInfo.InvariantCulture, out long value)
            ? value
            : null;

    private static ModelFormatException Error(string fault) =>
        new($"In the last line of the LightGBM model, pandas_categorical {fault}.");
}
