using System.Globalization;
using System.Text.Json;
using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>The names, kinds and categories of a LightGBM model's features.</summary>
internal static class LightGbmFeatures
{
    public static FeatureSchema Read(LightGbmFile file)
    {
        int count = file.FeatureCount;
        string[] names = file.Header.Words("feature_names", count);
        if (names.Distinct().Count() < count)
        {
            throw file.Header.Error("feature_names", "holds a name twice");
        }

        // Each is "[least:most]" for a number, "code:code:..." for a category, or "none" if training had no use for it.
        string[] ranges = file.Header.Words("feature_infos", count);
        bool[] categorical = Array.ConvertAll(ranges, range => range is not ("none" or ['[', ..]));
        foreach (LightGbmTree tree in file.Trees)
        {
            for (int split = 0; split < tree.Features.Length; split++)
            {
                categorical[tree.Features[split]] |= tree.IsCategorical(split);
            }
        }

        foreach (int feature in DeclaredCategorical(file.Parameters, count).Where(feature => ranges[feature] == "none"))
        {
            categorical[feature] = true;
        }

        bool unnamed = names.Select((name, feature) => name == $"Column_{feature}").All(same => same);
        return new FeatureSchema
        {
            Count = count,
            Names = unnamed ? null : names,
            Categorical = categorical.Contains(true) ? categorical : null,
            Categories = file.PandasCategorical is { } json ? Place(ReadLists(json), categorical, ranges) : null,
        };
    }

    private static IEnumerable<int> DeclaredCategorical(Section parameters, int count) =>
        parameters.Has("categorical_feature")
            ? Integers(parameters.Text("categorical_feature"), ',').Where(feature => feature < count)
            : [];

    private static IEnumerable<int> Integers(string list, char separator) => list.Split(separator)
        .Select(word => int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : -1)
        .Where(value => value >= 0);

    // There is a list for each pandas column of the category type, in order, but no word of which columns those were.
    // By default they are the categorical features, unless one is ordered: LightGBM takes its codes as numbers.
    private static CategoryNames?[]? Place(CategoryNames[] lists, bool[] categorical, string[] ranges)
    {
        int[] features = [.. Enumerable.Range(0, categorical.Length).Where(feature => categorical[feature])];
        int[] sizes = Array.ConvertAll(lists, list => list.AsText()!.Length);
        if (lists.Length == features.Length
            && features.Zip(sizes).All(pair => Integers(ranges[pair.First], ':').All(code => code < pair.Second)))
        {
            var placed = new CategoryNames?[categorical.Length];
            for (int list = 0; list < lists.Length; list++)
            {
                placed[features[list]] = sizes[list] > 0 ? lists[list] : null;
            }

            return placed.Any(names => names is not null) ? placed : null;
        }

        // A model without names refuses text, but it would take a number for a code without a sign.
        return lists.Any(list => list.AsText()!.Where(IsAnotherNumber).Any())
            ? throw Error(
                "has categories that are numbers, and the file does not show which features they belong to. "
                + "Remove that line to load the model, and give it category codes")
            : null;

        static bool IsAnotherNumber(string name, int code) =>
            double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value != code;
    }

    private static CategoryNames[] ReadLists(ReadOnlyMemory<byte> json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return document.RootElement.ValueKind == JsonValueKind.Null
                ? []
                : [.. document.RootElement.EnumerateArray().Select(list => ReadList([.. list.EnumerateArray()]))];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Error("is cut short, or is not a list of lists in JSON");
        }
    }

    // A column of integers that has a missing value is one of floats in pandas, so 7.0 is the integer 7.
    private static CategoryNames ReadList(JsonElement[] items)
    {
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
