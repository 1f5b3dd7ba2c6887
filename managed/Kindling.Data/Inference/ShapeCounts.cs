using Kindling.Data.Table;

namespace Kindling.Data.Inference;

/// <summary>A value to show in a message.</summary>
internal sealed record Example(Place Place, string Text);

/// <summary>How many values of a column have each shape, and the first of each.</summary>
internal sealed class ShapeCounts
{
    public long[] Counts { get; init; } = new long[Shapes.Count];

    public Example?[] Examples { get; init; } = new Example?[Shapes.Count];

    /// <summary>Whether any date has a time of day.</summary>
    public bool HasClock { get; set; }

    public ShortYears ShortYears { get; set; }

    /// <summary>Whether a typed file declares the values to be strings.</summary>
    public bool AreStrings { get; set; }

    /// <summary>Whether those strings are only the names of a dictionary's integers.</summary>
    public bool AreIntegerNames { get; set; }

    /// <summary>Whether a number such as 1,234.5 shows that commas separate thousands.</summary>
    public bool HasThousandsCommas { get; set; }

    /// <summary>Whether it has a whole number such as 02134.</summary>
    public bool HasPaddedCodes { get; set; }

    /// <summary>Whether two spellings of whole numbers would be one. Only the whole column can tell.</summary>
    public bool HasCollisions { get; set; }

    /// <summary>With collisions, whether it has too many different numbers to be plainly a list of codes.</summary>
    public bool HasManyNumbers { get; set; }

    /// <summary>How often each whole number such as 007 or 1E3 occurs.</summary>
    public SortedDictionary<string, long> OddSpellings { get; init; } = new(StringComparer.Ordinal);

    /// <summary>The first date that would lie nearer to training's with its two-digit year first.</summary>
    public Example? YearFirst { get; set; }

    /// <summary>The first value that was not UTF-8.</summary>
    public Example? Legacy { get; set; }

    public bool Has(Shape shape) => Counts[(int)shape] > 0;

    public long Count(Func<Shape, bool> condition) => Counts.Where((_, shape) => condition((Shape)shape)).Sum();

    /// <summary>The earliest value whose shape meets a condition.</summary>
    public Example? First(Func<Shape, bool> condition) => Examples
        .Where((example, shape) => example is not null && condition((Shape)shape))
        .MinBy(example => (example!.Place.File, example.Place.Line));

    public void Append(ShapeCounts later)
    {
        for (int shape = 0; shape < Counts.Length; shape++)
        {
            Counts[shape] += later.Counts[shape];
            Examples[shape] ??= later.Examples[shape];
        }

        HasClock |= later.HasClock;
        ShortYears = ShortYears.With(later.ShortYears);
        AreStrings |= later.AreStrings;
        AreIntegerNames |= later.AreIntegerNames;
        HasThousandsCommas |= later.HasThousandsCommas;
        HasPaddedCodes |= later.HasPaddedCodes;
        foreach ((string spelling, long count) in later.OddSpellings)
        {
            CodeSpellings.Add(OddSpellings, spelling, count);
        }

        YearFirst ??= later.YearFirst;
        Legacy ??= later.Legacy;
    }
}
