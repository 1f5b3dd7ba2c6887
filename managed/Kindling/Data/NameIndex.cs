namespace Kindling;

/// <summary>Numbers distinct names in order of appearance.</summary>
internal sealed class NameIndex
{
    private readonly Dictionary<string, int> _places = new(StringComparer.Ordinal);
    private readonly List<string> _names = [];

    public IReadOnlyList<string> Names => _names;

    /// <summary>Maps each name to its first place in the list.</summary>
    public static Dictionary<string, int> Places(IReadOnlyList<string> names)
    {
        var places = new Dictionary<string, int>(names.Count, StringComparer.Ordinal);
        for (int index = 0; index < names.Count; index++)
        {
            places.TryAdd(names[index], index);
        }

        return places;
    }

    /// <summary>Copies names, and refuses a null or repeated one.</summary>
    public static string[] Distinct(IEnumerable<string> names, string what)
    {
        HashSet<string> seen = new(StringComparer.Ordinal);
        return [.. names.Select(name => name is null ? throw new DataValidationException($"A {what} name is null.")
            : seen.Add(name) ? name
            : throw new DataValidationException($"The {what} name '{name}' is given twice."))];
    }

    public int Add(string name)
    {
        if (!_places.TryGetValue(name, out int place))
        {
            _places.Add(name, place = _names.Count);
            _names.Add(name);
        }

        return place;
    }
}
