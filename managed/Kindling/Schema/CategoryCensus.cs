using Kindling.Models;

namespace Kindling;

/// <summary>The distinct names in one categorical column.</summary>
internal sealed record CategoryCensus(string[] Names, CategorySource Source)
{
    /// <summary>A list that all workers give keeps its order. Otherwise the names are sorted.</summary>
    public static CategoryCensus Merge(CategoryCensus[] parts)
    {
        CategoryCensus[] given = Array.FindAll(parts, part => part.Names.Length > 0);
        if (given.All(part => part.Names.AsSpan().SequenceEqual(given[0].Names)))
        {
            return given.FirstOrDefault() ?? parts[0];
        }

        IEnumerable<string> all = given.SelectMany(part => part.Names).Distinct();
        return given[0] with { Names = [.. all.Order(StringComparer.Ordinal)] };
    }

    public CategoryNames AssignCodes() => Source == CategorySource.Listed
        ? new CategoryNames.Text(Names)
        : CategoryNames.Assign(Names, areText: Source == CategorySource.Text);

    /// <summary>An earlier model's categories, with those that are new.</summary>
    public CategoryNames Extend(CategoryNames earlier) =>
        Source == CategorySource.Spelled && !CategoryCodes.Of(earlier).AreAnyTyped
            ? earlier // Numbers are no new kind of text. The matcher refuses them.
            : earlier.Extend(Names);
}

/// <summary>Where the names of some categories come from.</summary>
internal enum CategorySource
{
    /// <summary>The caller listed them beside an array, in the order of its codes.</summary>
    Listed,

    /// <summary>A column of strings.</summary>
    Text,

    /// <summary>A column of names that may well be numbers, as in CSV or a dictionary of integers.</summary>
    Untyped,

    /// <summary>A column of numbers, Booleans or dates.</summary>
    Spelled,
}
