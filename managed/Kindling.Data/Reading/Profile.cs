using Kindling.Data.Cells;

namespace Kindling.Data.Reading;

/// <summary>A value to show in a message.</summary>
internal sealed record Example(Place Place, string Text);

/// <summary>How many values of a column have each shape, and the first of each.</summary>
internal sealed class Profile
{
    public long[] Counts { get; init; } = new long[Shapes.Count];

    public Example?[] Examples { get; init; } = new Example?[Shapes.Count];

    /// <summary>Whether any date has a time of day.</summary>
    public bool HasClock { get; set; }

    public ShortYears ShortYears { get; set; }

    /// <summary>Whether a typed file declares the values to be strings.</summary>
    public bool AreStrings { get; set; }

    /// <summary>The first value that was not UTF-8.</summary>
    public Example? Legacy { get; set; }

    public bool Has(Shape shape) => Counts[(int)shape] > 0;

    public long Count(Func<Shape, bool> condition) => Counts.Where((_, shape) => condition((Shape)shape)).Sum();

    /// <summary>The earliest value whose shape meets a condition.</summary>
    public Example? First(Func<Shape, bool> condition) => Examples
        .Where((example, shape) => example is not null && condition((Shape)shape))
        .MinBy(example => (example!.Place.File, example.Place.Line));

    public void Append(Profile later)
    {
        for (int shape = 0; shape < Counts.Length; shape++)
        {
            Counts[shape] += later.Counts[shape];
            Examples[shape] ??= later.Examples[shape];
        }

        HasClock |= later.HasClock;
        ShortYears = ShortYears.With(later.ShortYears);
        AreStrings |= later.AreStrings;
        Legacy ??= later.Legacy;
    }
}
