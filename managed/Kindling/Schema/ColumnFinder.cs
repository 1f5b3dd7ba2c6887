using static System.FormattableString;

namespace Kindling;

/// <summary>Finds a model's columns among those of some data, by name.</summary>
/// <param name="columns">The data's.</param>
/// <param name="model">A column that has exactly one of its names is never taken for another.</param>
internal sealed class ColumnFinder(IReadOnlyList<string> columns, ModelSchema model)
{
    private readonly Dictionary<string, int> _exact = NameIndex.Places(columns);

    private ILookup<string, int> Loose => field ??= IndexLoosely();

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

    /// <summary>The column of each feature that has a name, or null where it is absent.</summary>
    public int?[] FindNamedFeatures()
    {
        int?[] found = Array.ConvertAll(model.FeatureSet.Names!, Find);
        ILookup<int?, int?> claims = found.ToLookup(column => column);
        return Array.ConvertAll(found, column => claims[column].Count() == 1 ? column : null);
    }

    /// <summary>The column of each feature that has no name, or null unless the data numbers them all.</summary>
    public int[]? FindNumberedFeatures() => FindNumbered("f") ?? FindNumbered("Column_");

    // LightGBM writes a space in a name as an underscore.
    private static string LooseForm(string name) => Spellings.IgnoringCase(name).Replace(' ', '_');

    private ILookup<string, int> IndexLoosely()
    {
        HashSet<string?> taken = [.. model.FeatureSet.Names ?? [], .. model.Targets.Columns.Select(each => each.Name)];
        return Enumerable.Range(0, columns.Count)
            .Where(column => !taken.Contains(columns[column]))
            .ToLookup(column => LooseForm(columns[column]));
    }

    // XGBoost and LightGBM each have a prefix for features that have no names.
    private int[]? FindNumbered(string prefix)
    {
        int count = model.FeatureSet.Count;
        int[] found = [.. Enumerable.Range(0, count)
            .Select(feature => Find(Invariant($"{prefix}{feature}")))
            .TakeWhile(column => column is not null)
            .Select(column => column!.Value)];
        return found.Length == count ? found : null;
    }
}
