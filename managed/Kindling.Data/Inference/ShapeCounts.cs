using System.Runtime.CompilerServices;
using Kindling.Data.Table;

namespace Kindling.Data.Inference;

/// <summary>A value to show in a message.</summary>
internal sealed record Example(Place Place, Shape Shape, string Text);

internal record struct ShapeCount(Shape Shape, long Count);

/// <summary>How many values of a column have each shape, and the first of each.</summary>
internal sealed class ShapeCounts
{
    // A column of numbers may have several words for a missing value, which one run should name.
    private const int MostWordsShown = 3;

    /// <summary>Only the shapes that occur, which are few, since a table may have 100,000 columns.</summary>
    public ShapeCount[] Counts { get; set; } = [];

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

    public bool Has(Shape shape)
    {
        foreach (ShapeCount each in Counts)
        {
            if (each.Shape == shape)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Counts some values, and says whether they are the first of their shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(Shape shape, long count)
    {
        foreach (ref ShapeCount each in Counts.AsSpan())
        {
            if (each.Shape == shape)
            {
                each.Count += count;
                return false;
            }
        }

        AddFirst(new ShapeCount(shape, count));
        return true;
    }

    public long Count(Func<Shape, bool> condition)
    {
        long count = 0;
        foreach (ShapeCount each in Counts)
        {
            count += condition(each.Shape) ? each.Count : 0;
        }

        return count;
    }

    /// <summary>The earliest value whose shape meets a condition.</summary>
    public Example? First(Func<Shape, bool> condition)
    {
        Example? first = null;
        foreach (Example example in Examples)
        {
            if (condition(example.Shape) && (first is null || example.Place.CompareTo(first.Place) < 0))
            {
                first = example;
            }
        }

        return first;
    }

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
        foreach ((Shape shape, long count) in later.Counts)
        {
            Add(shape, count);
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

    private void AddFirst(ShapeCount first) => Counts = [.. Counts, first];
}
