using System.Text.Json;
using Kindling.Models;

namespace Kindling.ML.Onnx;

/// <summary>The part of a model's schema that a caller needs, to build rows and to name the outputs.</summary>
internal static class OnnxMetadata
{
    public static IEnumerable<PropertyProto> Describe(Booster booster)
    {
        FeatureSchema features = booster.Model.Features;
        bool listsTypes = features.Names is not null || features.Count <= ModelLimits.ListedFeatures;
        (string Key, object? Value)[] lists =
        [
            ("feature_names", booster.FeatureNames),
            ("feature_types", listsTypes ? features.Select(each => each.Type.ToString().ToLowerInvariant()) : null),
            ("units", ByPlace(features, feature => feature.Unit is not null, place => features[place].Unit)),
            ("categories", ByPlace(features, feature => feature.IsCategorical, booster.GetCategories)),
            ("base_margin_names", booster.Schema.Targets.BaseMarginNames),
            ("class_names", booster.ClassNames),
            ("label_names", booster.LabelNames),
        ];
        return lists.Where(list => list.Value is not null)
            .Select(list => new PropertyProto { Key = list.Key, Value = JsonSerializer.Serialize(list.Value) })
            .Prepend(new PropertyProto { Key = "objective", Value = booster.Objective.ToXGBoostName() });
    }

    /// <summary>A fact for the place of each feature that has it, or null if none has.</summary>
    private static Dictionary<int, T>? ByPlace<T>(
        FeatureSchema features, Func<ColumnSchema, bool> hasFact, Func<int, T> factAt)
    {
        IEnumerable<int> described = features.Described.Union(features.CategoricalFeatures).Order();
        int[] places = [.. described.Where(place => hasFact(features[place]))];
        return places is [] ? null : places.ToDictionary(place => place, factAt);
    }
}
