namespace Kindling.Models;

/// <summary>What a model knows of its features. Each array has an element for each feature, or is null.</summary>
internal sealed record FeatureSchema
{
    public required int Count { get; init; }

    public string[]? Names { get; init; }

    /// <summary>The types that a file gave, such as <c>int</c>, kept so that XGBoost gets them back.</summary>
    public string[]? Types { get; init; }

    /// <summary>Null if no feature is marked as categorical.</summary>
    public bool[]? Categorical { get; init; }

    /// <summary>Null, or null for one feature, where categories are known by their codes alone.</summary>
    public CategoryNames?[]? Categories { get; init; }

    public bool HasCategoryNames => Categories?.Any(names => names is not null) ?? false;

    public bool IsCategorical(int feature) => Categorical?[feature] ?? false;

    public CategoryNames? CategoriesOf(int feature) => Categories?[feature];

    /// <summary>The feature's name, or the one that XGBoost gives to a feature without a name.</summary>
    public string NameOf(int feature) => Names?[feature] ?? FormattableString.Invariant($"f{feature}");
}
