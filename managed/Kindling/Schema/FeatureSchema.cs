using System.Collections;
using System.Collections.Immutable;
using Kindling.Data;

namespace Kindling.Models;

/// <summary>
/// The features of a model or of some data. There may be millions, so each fact is an array with an element for each
/// feature, or is null, or is kept only for the features that have it.
/// </summary>
internal sealed record FeatureSchema : IReadOnlyList<ColumnSchema>
{
    public static IReadOnlyDictionary<int, ColumnSchema> NoDetails { get; } =
        ImmutableDictionary<int, ColumnSchema>.Empty;

    public required int Count { get; init; }

    public string[]? Names { get; init; }

    /// <summary>The types that a file gave, such as <c>int</c>, kept so that XGBoost gets them back.</summary>
    public string[]? Types { get; init; }

    /// <summary>Null if no feature is marked as categorical.</summary>
    public bool[]? Categorical { get; init; }

    /// <summary>Null, or null for one feature, where nothing is known of the categories.</summary>
    public CategoryNames?[]? Categories { get; init; }

    /// <summary>What XGBoost's format has no place for: the type, missing values, notation and profile.</summary>
    public IReadOnlyDictionary<int, ColumnSchema> Details { get; init; } = NoDetails;

    /// <summary>The details of each feature that has none of its own.</summary>
    public ColumnSchema UsualDetails { get; init; } = ColumnSchema.Numbers;

    public bool HasCategoryNames => Categories?.Any(names => names is not (null or CategoryNames.Unnamed)) ?? false;

    public IEnumerable<int> CategoricalFeatures => Enumerable.Range(0, Categorical?.Length ?? 0).Where(IsCategorical);

    /// <summary>The features that have details or category names of their own, ascending.</summary>
    public IEnumerable<int> Described => Enumerable.Range(0, Categories?.Length ?? 0)
        .Where(feature => CategoriesOf(feature) is not null).Union(Details.Keys).Order();

    /// <summary>All that is known of a feature.</summary>
    public ColumnSchema this[int feature] => (uint)feature >= Count
        ? throw new ArgumentOutOfRangeException(nameof(feature))
        : DetailsOf(feature) with
        {
            Name = Names?[feature],
            IsCategorical = IsCategorical(feature),
            Names = CategoriesOf(feature),
            Type = TypeOf(feature),
        };

    /// <summary>The schema of some columns, which all have names or all have none.</summary>
    public static FeatureSchema Of(ColumnSchema[] columns, ColumnSchema usual) => new()
    {
        Count = columns.Length,
        Names = columns is [{ Name: null }, ..] ? null : Array.ConvertAll(columns, column => column.Name!),
        Categorical = columns.Any(column => column.IsCategorical)
            ? Array.ConvertAll(columns, column => column.IsCategorical)
            : null,
        Categories = columns.Any(column => column.Names is not null)
            ? Array.ConvertAll(columns, column => column.Names)
            : null,
        UsualDetails = usual,
        Details = Enumerable.Range(0, columns.Length)
            .Where(feature => columns[feature] is var column
                && (!column.IsReadAs(usual) || column.Profile is not null || column.TakesAbsentAsZero))
            .ToDictionary(feature => feature, feature => columns[feature]),
    };

    public bool IsCategorical(int feature) => Categorical?[feature] ?? false;

    public CategoryNames? CategoriesOf(int feature) => Categories?[feature];

    public ColumnSchema DetailsOf(int feature) => Details.GetValueOrDefault(feature, UsualDetails);

    public ColumnType TypeOf(int feature) => CategoriesOf(feature) switch
    {
        null or CategoryNames.Unnamed => DetailsOf(feature).Type,
        CategoryNames.Text => ColumnType.Text,
        _ => ColumnType.Number,
    };

    /// <summary>The feature's name, or the one that XGBoost gives to a feature without a name.</summary>
    public string NameOf(int feature) => Names?[feature] ?? FormattableString.Invariant($"f{feature}");

    /// <summary>The same features, with other details for some.</summary>
    public FeatureSchema WithDetails(IEnumerable<int> features, Func<int, ColumnSchema> detailsOf)
    {
        Dictionary<int, ColumnSchema> details = new(Details);
        foreach (int feature in features)
        {
            details[feature] = detailsOf(feature);
        }

        return this with { Details = details };
    }

    public IEnumerator<ColumnSchema> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(feature => this[feature]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
