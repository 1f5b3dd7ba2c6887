using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>The names, kinds and categories of a LightGBM model's features.</summary>
internal static class LightGbmFeatures
{
    public static FeatureSchema Read(LightGbmFile file, FeatureInfo[] features)
    {
        CategoryNames?[] categories = file.PandasCategorical is { } json
            ? PandasCategories.Read(json, features)
            : new CategoryNames?[features.Length];

        // An ordered column, which LightGBM splits as numbers, is categorical here once it has its names.
        bool[] categorical =
            [.. features.Zip(categories, (feature, list) => feature.IsCategorical || list is not null)];
        string[] names = Array.ConvertAll(features, feature => feature.Name);
        bool unnamed = names.Select((name, feature) => name == $"Column_{feature}").All(same => same);
        return new FeatureSchema
        {
            Count = features.Length,
            Names = unnamed ? null : names,
            Categorical = categorical.Contains(true) ? categorical : null,
            Categories = categories.Any(list => list is not null) ? categories : null,
            Details = file.Trees.SelectMany(tree => tree.Features).Distinct()
                .ToDictionary(feature => feature, _ => ColumnSchema.Numbers with { TakesAbsentAsZero = true }),
        };
    }
}
