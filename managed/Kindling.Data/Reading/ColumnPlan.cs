using Kindling.Data.Cells;

namespace Kindling.Data.Reading;

/// <summary>How one pass over the files reads a column.</summary>
internal sealed record ColumnPlan(ColumnRequest Request, ReadOptions Options)
{
    /// <summary>
    /// Only whether this is text affects the parsing. Values of all other types are kept as numbers, each according
    /// to its own shape, so a wrong guess among them costs nothing.
    /// </summary>
    public ColumnType Type { get; init; } = Request.Type;

    public Notation Notation { get; init; } = new(Options.DecimalComma ?? false, Options.DayFirst ?? false);

    public string Name => Request.Name;

    public bool IsText => Type == ColumnType.Text;

    /// <summary>The spellings of a missing value that the user or the model gives.</summary>
    public string[] DeclaredMissing { get; } = [.. Options.Missing, .. Request.Sentinels ?? []];

    /// <summary>The usual spellings of a missing value that are categories here.</summary>
    public string[] Kept { get; } =
        [.. Options.NotMissing, .. Request.Known?.Where(name => Cell.MissingShape(name) is not null) ?? []];

    /// <summary>Whether values of this profile come out alike under both plans.</summary>
    public bool ParsesAs(ColumnPlan other, Profile profile) => IsText || other.IsText
        ? IsText == other.IsText
        : (Notation.DayFirst == other.Notation.DayFirst || !profile.Has(Shape.EitherDate))
            && (Notation.DecimalComma == other.Notation.DecimalComma
                || !(profile.Has(Shape.PointOrThousands) || profile.Has(Shape.CommaOrThousands)));
}
