using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>The distinct categories that the rows hold in one column.</summary>
/// <param name="Names">Their names, or their codes as text.</param>
/// <param name="Source">Which of those.</param>
/// <param name="Listed">The names that the caller listed beside an array, in the order of its codes.</param>
internal sealed record CategoryCensus(string[] Names, CategorySource Source, string[]? Listed = null)
{
    /// <summary>That of an array's column.</summary>
    public static CategoryCensus OfCodes(int[] codes, string[]? listed) => listed is null
        ? new(Array.ConvertAll(codes, code => ValueText.Spell(code)), CategorySource.Codes)
        : new([.. codes.Where(code => code < listed.Length).Select(code => listed[code])], CategorySource.Text, listed);

    /// <summary>What one process would have found in the rows of several workers.</summary>
    public static CategoryCensus Merge(CategoryCensus[] parts)
    {
        CategoryCensus first = Array.Find(parts, part => part.Names.Length > 0) ?? parts[0];
        return first with
        {
            Names = Union(parts.Select(part => part.Names)),
            Listed = first.Listed is null ? null : Union(parts.Select(part => part.Listed!)),
        };
    }

    public CategoryNames AssignCodes()
    {
        if (Listed is not null)
        {
            Dictionary<string, int> places = NameIndex.Places(Listed);
            return new CategoryNames.Text(Listed) { SeenCodes = [.. Names.Select(name => places[name]).Order()] };
        }

        return Source == CategorySource.Codes
            ? new CategoryNames.Unnamed { SeenCodes = [.. Codes().Order()] }
            : CategoryNames.Assign(Names, areText: Source == CategorySource.Text);
    }

    /// <summary>The categories of an earlier model's feature, with those that are new.</summary>
    public CategoryNames Extend(ColumnSchema feature)
    {
        CategoryNames earlier = feature.Names!;
        if (Source == CategorySource.Codes || !feature.HasUsableNames)
        {
            return earlier.ExtendByCodes(Codes().Where(code => !feature.MissingValues.Contains(code)), feature.Name);
        }

        if (Listed is not null)
        {
            // A listed name keeps its place, even if no row has it.
            CategoryNames longer = earlier.Extend(Listed);
            IEnumerable<int> held = Names.Select(CategoryCodes.Of(longer).Find).OfType<int>();
            return earlier.SeenCodes is { } seen ? longer with { SeenCodes = [.. seen.Union(held).Order()] } : longer;
        }

        // Numbers are no new kind of text. The matcher refuses them.
        return Source == CategorySource.Spelled && !CategoryCodes.Of(earlier).AreAnyTyped
            ? earlier
            : earlier.Extend([.. Names.Order(StringComparer.Ordinal)]);
    }

    // A list that all workers give keeps its order. Otherwise the names are sorted.
    private static string[] Union(IEnumerable<string[]> lists)
    {
        string[][] given = [.. lists.Where(list => list.Length > 0)];
        return given.All(list => list.AsSpan().SequenceEqual(given[0]))
            ? given.FirstOrDefault() ?? []
            : [.. given.SelectMany(list => list).Distinct().Order(StringComparer.Ordinal)];
    }

    private IEnumerable<int> Codes() => Names
        .Select(name => ValueText.Parse(name, ColumnType.Number) ?? ValueText.Parse(name, ColumnType.Boolean))
        .OfType<double>().Select(number => (float)number).Where(CategoryCode.IsValid).Select(code => (int)code);
}

/// <summary>Where the names of some categories come from.</summary>
internal enum CategorySource
{
    /// <summary>An array that has no names for its codes.</summary>
    Codes,

    /// <summary>A column of strings, or a list beside an array.</summary>
    Text,

    /// <summary>A column of names that may well be numbers, as in CSV or a dictionary of integers.</summary>
    Untyped,

    /// <summary>A column of numbers, Booleans or dates.</summary>
    Spelled,
}
