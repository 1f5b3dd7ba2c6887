using Kindling.Data.Table;

namespace Kindling.Data.Inference;

/// <summary>A value to show in a message.</summary>
internal sealed record Example(Place Place, Shape Shape, string Text);

/// <summary>How many values of a column have each shape, and the first of each.</summary>
internal sealed class ShapeCounts
{
    // A column of numbers may have several words for a missing value, which one run should name.
    private const int MostWordsShown = 3;

    public long[] Counts { get; init; } = new long[Shapes.Count];

    /// <summary>The first value of each shape, and the first few different words.</summary>
    public Example[] Examples { get; set; } = [];

    /// <summary>Whether any date has a time of day.</summary>
    public bool HasClock { get; set; }

    public ShortDates ShortDates { get; set; }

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

    /// <summary>How often each whole number such as 007 or 1E3 occurs; null if none does.</summary>
    public SortedDictionary<string, long>? OddSpellings { get; set; }

    /// <summary>The first date that would lie nearer to training's with its two-digit year first.</summary>
    public Example? YearFirst { get; set; }

    public bool Has(Shape shape) => Counts[(int)shape] > 0;

    public long Count(Func<Shape, bool> condition) => Counts.Where((_, shape) => condition((Shape)shape)).Sum();

    /// <summary>The earliest value whose shape meets a condition.</summary>
    public Example? First(Func<Shape, bool> condition) =>
        Examples.Where(example => condition(example.Shape)).MinBy(example => example.Place);

    public bool NeedsExample(Shape shape, ReadOnlySpan<char> text)
    {
        int room = shape == Shape.Word ? MostWordsShown : 1;
        foreach (Example example in Examples)
        {
            if (example.Shape == shape && (--room == 0 || text.SequenceEqual(example.Text)))
            {
                return false;
            }
        }

        return true;
    }

    public void Show(Example example)
    {
        if (NeedsExample(example.Shape, example.Text))
        {
            Examples = [.. Examples, example];
        }
    }

    public void Append(ShapeCounts later)
    {
        for (int shape = 0; shape < Counts.Length; shape++)
        {
            Counts[shape] += later.Counts[shape];
        }

        foreach (Example example in later.Examples)
        {
            Show(example);
        }

        HasClock |= later.HasClock;
        ShortDates = ShortDates.With(later.ShortDates);
        AreStrings |= later.AreStrings;
        AreIntegerNames |= later.AreIntegerNames;
        HasThousandsCommas |= later.HasThousandsCommas;
        HasPaddedCodes |= later.HasPaddedCodes;
        if (later.OddSpellings is { } spellings)
        {
            foreach ((string spelling, long count) in spellings)
            {
                CodeSpellings.Add(this, spelling, count);
            }
        }

        YearFirst ??= later.YearFirst;
    }
}
