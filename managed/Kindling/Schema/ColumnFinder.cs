using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>Finds a model's columns among those of some data, by name.</summary>
internal sealed class ColumnFinder(IReadOnlyList<string> columns)
{
    private readonly Dictionary<string, int> _exact = NameIndex.Places(columns);

    private ILookup<string, int> Loose =>
        field ??= Enumerable.Range(0, columns.Count).ToLookup(column => LooseForm(columns[column]));

    /// <summary>The column of this name, or else the only one that differs just in case, padding or spaces.</summary>
    public int? Find(string name) => _exact.TryGetValue(name, out int column) ? column
        : Loose[LooseForm(name)].ToArray() is [int only] ? only
        : null;

    /// <summary>The data's spelling of each name, or null unless it has them all.</summary>
    public string[]? FindAll(IEnumerable<string> names)
    {
        int?[] found = [.. names.Select(Find)];
        return found.Contains(null) ? null : Array.ConvertAll(found, column => columns[column!.Value]);
    }

    /// <summary>
    /// The column of each feature, or null if the model has no names and the data does not number them.
    /// </summary>
    /// <exception cref="DataValidationException">The model has names, and one is absent.</exception>
    public int[]? FindFeatures(FeatureSchema features)
    {
        if (features.Names is null)
        {
            // XGBoost and LightGBM each have names for features that have none.
            return FindNumbered("f", features.Count) ?? FindNumbered("Column_", features.Count);
        }

        int?[] found = Array.ConvertAll(features.Names, Find);
        ILookup<int?, int> claims = Enumerable.Range(0, found.Length).ToLookup(feature => found[feature]);
        return [.. features.Names.Select((name, feature) =>
            found[feature] is int column && (columns[column] == name || claims[column].Count() == 1)
                ? column
                : throw new DataValidationException(
                    "The model needs this feature, but the data lacks it.", column: name))];
    }

    // LightGBM writes a space in a name as an underscore.
    private static string LooseForm(string name) => Spellings.IgnoringCase(name).Replace(' ', '_');

    private int[]? FindNumbered(string prefix, int count)
    {
        int[] found = [.. Enumerable.Range(0, count)
            .Select(feature => Find(Invariant($"{prefix}{feature}")))
            .TakeWhile(column => column is not null)
            .Select(column => column!.Value)];
        return found.Length == count ? found : null;
    }
}
