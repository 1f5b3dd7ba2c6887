using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>The <c>feature_names</c> and <c>feature_types</c> of a model file, which are empty where unknown.</summary>
internal static class FeatureSection
{
    private const string CategoricalType = "c";

    public static FeatureSchema Read(Field learner, int count, Field? categories, Version version)
    {
        string[]? types = ReadList(learner.Find("feature_types"), count);
        CategoryNames?[]? names = categories is null ? null : CategorySection.Read(categories, count, version);
        bool[]? categorical = types?.Select(type => type == CategoricalType).ToArray()
            ?? names?.Select(column => column is not null).ToArray();
        return new FeatureSchema
        {
            Count = count,
            Names = ReadList(learner.Find("feature_names"), count),
            Types = types,
            Categorical = categorical?.Contains(true) == true ? categorical : null,
            Categories = names,
        };
    }

    public static void Write(DocumentWriter writer, FeatureSchema features)
    {
        int typed = features is { Names: null, Types: null, Categorical: null } ? 0 : features.Count;
        writer.List("feature_names", features.Names ?? []);
        writer.List("feature_types", [.. Enumerable.Range(0, typed).Select(TypeOf)]);

        string TypeOf(int feature) =>
            features.IsCategorical(feature) ? CategoricalType : features.Types?[feature] ?? "float";
    }

    private static string[]? ReadList(Field? list, int count)
    {
        if (list is null || list.Items.Count == 0)
        {
            return null;
        }

        list.CheckCount(list.Items.Count, count);
        return [.. list.Items.Select(item => item.Text)];
    }
}
