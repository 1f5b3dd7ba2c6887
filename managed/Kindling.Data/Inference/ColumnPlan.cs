namespace Kindling.Data.Inference;

/// <summary>How one pass over the files reads a column.</summary>
internal sealed record ColumnPlan(ColumnRequest Request, ReadOptions Options)
{
    /// <summary>
    /// Only whether this is text affects the parsing. Values of all other types are kept as numbers, each according
    /// to its own shape, so a wrong guess among them costs nothing.
    /// </summary>
    public ColumnType Type { get; init; } = Request.Type;

    public Notation Notation { get; init; } = new(
        Options.DecimalComma ?? Request.Trained?.Notation.DecimalComma ?? false,
        Options.DayFirst ?? Request.Trained?.Notation.DayFirst ?? false,
        YearRange.Of(Request.Trained));

    /// <summary>How the file that trained the model wrote the column.</summary>
    public ColumnNotation TrainedNotation => Request.Trained?.Notation ?? ColumnNotation.None;

    public string Name => Request.Name;

    /// <summary>Whether the spelling of its numbers may make it text.</summary>
    public bool MayHoldCodes => Request is { Type: ColumnType.Inferred, IsLabel: false };

    public bool IsText => Type == ColumnType.Text;

    /// <summary>The spellings of a missing value that the user or the model gives.</summary>
    public string[] DeclaredMissing { get; } = [.. Options.Missing, .. Request.Trained?.Notation.MissingWords ?? []];

    /// <summary>The usual spellings of a missing value that are categories here.</summary>
    public string[] Kept { get; } =
    [
        .. Options.NotMissing,
        .. Request.Trained?.Categories?.Where(name => Cell.MissingShape(name) is not null) ?? [],
    ];

    /// <summary>The notation, as far as these values raised the question. A plain file raises none.</summary>
    public ColumnNotation Remember(ShapeCounts shapes)
    {
        bool hasCommas = Notation.DecimalComma || Options.DecimalComma is not null
            || shapes.HasThousandsCommas || shapes.Has(Shape.CommaOrThousands);
        bool hasOrder = shapes.Count(shape => shape.IsDate() && shape != Shape.Date) > 0;

        // Dates with points have the day first, which shows too that a year of two digits is last.
        bool? dayFirst = hasOrder ? Notation.DayFirst : shapes.ShortDates != default ? true : null;
        var notation = new ColumnNotation
        {
            DecimalComma = Type == ColumnType.Number && hasCommas ? Notation.DecimalComma : null,
            DayFirst = IsText ? null : dayFirst,
            MissingWords = [.. DeclaredMissing.Distinct().Order(StringComparer.Ordinal)],
        };

        // Plain columns share one, since there may be 100,000.
        return notation == ColumnNotation.None ? ColumnNotation.None : notation;
    }

    /// <summary>Whether values of these shapes come out alike under both plans.</summary>
    public bool ParsesAs(ColumnPlan other, ShapeCounts shapes) => IsText || other.IsText
        ? IsText == other.IsText
        : (Notation.DayFirst == other.Notation.DayFirst || !shapes.Has(Shape.EitherDate))
            && (Notation.DecimalComma == other.Notation.DecimalComma
                || !(shapes.Has(Shape.PointOrThousands) || shapes.Has(Shape.CommaOrThousands)));
}
