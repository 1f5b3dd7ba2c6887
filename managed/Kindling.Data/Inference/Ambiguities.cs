using Kindling.Data.Csv;
using static Kindling.Phrases;

namespace Kindling.Data.Inference;

/// <summary>Refuses a column whose values do not show how it is read, and warns of one that is suspect.</summary>
/// <param name="table">The files.</param>
/// <param name="column">The reading that has been chosen.</param>
/// <param name="shapes">Its values.</param>
internal sealed class Ambiguities(DataFile table, ColumnPlan column, ShapeCounts shapes)
{
    private const double StrayShare = 0.02;

    private ReadOptions Options => table.Options;

    private Advice Advice => table.Options.Advice;

    private bool IsInferred => column.Request.Type == ColumnType.Inferred;

    /// <param name="all">The values of every column that is not text.</param>
    /// <param name="totals">The last row, if it looks like the totals of those above.</param>
    public void CheckValues(ShapeCounts all, Example? totals)
    {
        RefuseStrays(totals);
        bool comma = column.Notation.DecimalComma;
        CheckNotation(
            (Shape.PointNumber, Shape.CommaNumber, comma, Options.DecimalComma is not null),
            ("a decimal point", "a decimal comma"));
        CheckNotation(
            (Shape.MonthFirstDate, Shape.DayFirstDate, column.Notation.DayFirst, Options.DayFirst is not null),
            ("the month first", "the day first"));

        CheckDecimalMark(all);
        CheckDateOrder(all);
        bool isTyped = column.Request.Trained is { Type: not ColumnType.Inferred };
        if (column.Request.Type == ColumnType.Number && !isTyped
            && column.Type is ColumnType.Date or ColumnType.Timestamp or ColumnType.Time)
        {
            string unit = column.Type == ColumnType.Date ? "days" : "seconds";
            Example first = shapes.First(shape => !shape.IsMissing())!;
            Warn(first, $"is read as a number of {unit}, since a number is needed.");
        }
    }

    /// <summary>Among many different numbers, a rare 05 beside 5 may as well be a slip as a code of its own.</summary>
    public void RefuseStraySpellings()
    {
        if (IsInferred && shapes is { HasCollisions: true, HasPaddedCodes: false, HasManyNumbers: true }
            && shapes.OddSpellings.Values.Sum() < StrayShare * shapes.Counts[(int)Shape.Number])
        {
            throw new DataFileException(
                table.Path,
                null,
                column.Name,
                $"a few of its numbers are also spelled as {QuotedList(shapes.OddSpellings.Keys)}; "
                + $"write each in one way, or if they are codes, {Advice.Categorical(column.Name)}.");
        }
    }

    public void CheckText(IReadOnlyList<string> categories)
    {
        // A word for a missing value may fill most of the rows.
        if (IsInferred && !shapes.AreStrings && TypeRules.TypeButForStrays(categories) is { } type)
        {
            new Ambiguities(table, column with { Type = type }, shapes).RefuseStrays(totals: null);
        }

        bool isTraining = column.Request.Trained is null;
        if (isTraining && First(Shape.NotAvailable) is { } code && AreRegions(categories))
        {
            throw Error(
                code,
                $"may be missing, or a code like {Quote(categories.Min(StringComparer.Ordinal))}; "
                + $"{Advice.Missing(code.Text)} or {Advice.NotMissing(code.Text)}.");
        }

        if (shapes.Legacy is { } legacy)
        {
            Warn(legacy, $"is not UTF-8, and is read as Windows-1252; for another encoding, {Advice.Encoding}.");
        }

        long present = shapes.Count(shape => !shape.IsMissing());
        if (IsInferred
            && First(Shape.Measure) is { } measure && 2 * shapes.Count(shape => shape == Shape.Measure) > present)
        {
            Warn(measure, "is read as a category; to have numbers, remove the units.");
        }
    }

    private void CheckDecimalMark(ShapeCounts all)
    {
        // With no sign of decimal commas, 1.234 is what it seems.
        bool hasSemicolons = table.First is CsvFile { HasSemicolons: true };
        bool mayHaveCommas = all.Has(Shape.CommaNumber) || (hasSemicolons && !all.Has(Shape.PointNumber));
        bool IsAmbiguous(Shape shape) =>
            shape == Shape.CommaOrThousands || (shape == Shape.PointOrThousands && mayHaveCommas);

        bool comma = column.Notation.DecimalComma;
        bool isKnown = (Options.DecimalComma ?? TypeRules.DecimalComma(shapes)) is not null
            || column.TrainedNotation.DecimalComma == comma;
        if (!isKnown && shapes.First(IsAmbiguous) is { } number)
        {
            FollowOtherColumns(
                number,
                "may have a decimal mark or a separator of thousands",
                TypeRules.DecimalComma(all) is null ? null : comma ? "decimal commas" : "decimal points",
                Advice.Decimal);
        }
    }

    private void CheckDateOrder(ShapeCounts all)
    {
        bool isGiven = (Options.DayFirst ?? column.TrainedNotation.DayFirst) is not null;
        if (!isGiven && shapes.YearFirst is { } shortYear)
        {
            throw Error(
                shortYear,
                "may have its year first, as training's dates suggest, or last; write the year in four digits, "
                + $"or if it is last, {Advice.DateOrder}.");
        }

        if (!isGiven && TypeRules.DayFirst(shapes) is null && First(Shape.EitherDate) is { } date)
        {
            FollowOtherColumns(
                date,
                "may have the day or the month first",
                TypeRules.DayFirst(all) is null ? null : column.Notation.DayFirst ? "the day first" : "the month first",
                Advice.DateOrder);
        }

        if (shapes.ShortYears.SuggestYearFirst())
        {
            Warn(
                shapes.First(Shapes.IsDate)!,
                "is read with the year last, but these dates look as if it is first; if so, write it in four digits.");
        }
    }

    private static bool AreRegions(IReadOnlyList<string> names) =>
        names.Contains("EMEA") || names.Contains("APAC")
        || (names.Count > 0 && names.Count(name => name is [>= 'A' and <= 'Z', >= 'A' and <= 'Z']) > 0.9 * names.Count);

    private void RefuseStrays(Example? totals)
    {
        if (shapes.First(shape => !shape.IsMissing() && !Fits(shape)) is { } stray)
        {
            bool isTotal = stray.Place == totals?.Place;
            throw Error(stray, isTotal ? "is in a last row of totals; remove that row." : WhyStray(stray.Text));
        }
    }

    private bool Fits(Shape shape) => column.Type switch
    {
        ColumnType.Number => shape.IsNumber() || (!IsInferred && shape == Shape.TrueOrFalse),
        ColumnType.Boolean => shape.IsBoolean(),
        ColumnType.Time => shape == Shape.Time,
        _ => shape.IsDate(),
    };

    private string WhyStray(string text)
    {
        if (column.Notation.Years is { } years && Cell.Parse(text, default, out _).IsDate())
        {
            return $"has a year of two digits, but training's dates run from {years.First} to {years.Last}; "
                + "write it in four.";
        }

        string kind = column.Type switch
        {
            ColumnType.Number => "a number",
            ColumnType.Boolean => "true or false",
            ColumnType.Time => "a time",
            _ => "a date",
        };
        string fix = Cell.Parse(text, default, out _) is Shape.Decorated or Shape.Measure
            ? "write numbers without units, currency signs or brackets, and with any minus first"
            : $"correct it, or {Advice.Missing(text)} if it means missing";
        return $"is not {kind}; {fix}."
            + (IsInferred ? $" If the column holds categories, {Advice.Categorical(column.Name)}." : "");
    }

    /// <summary>
    /// Refuses a value that is written in the other notation from the one given, or from an earlier value.
    /// </summary>
    private void CheckNotation((Shape No, Shape Yes, bool Chosen, bool IsGiven) notation, (string No, string Yes) words)
    {
        Example? earliest = shapes.First(shape => shape == notation.No || shape == notation.Yes);
        bool yes = notation.IsGiven ? notation.Chosen : earliest == First(notation.Yes);
        if (First(yes ? notation.No : notation.Yes) is { } other)
        {
            (string has, string expected) = yes ? (words.No, words.Yes) : (words.Yes, words.No);
            string witness = notation.IsGiven ? "the file is said to have" : $"{Quote(earliest!.Text)} above has";
            throw Error(other, $"has {has}, but {witness} {expected}; write the column in one way.");
        }
    }

    /// <summary>Follows the other columns, with a warning, if they show the notation.</summary>
    private void FollowOtherColumns(Example value, string ambiguity, string? elsewhere, string advice) => Warn(
        value,
        elsewhere is null
            ? throw Error(value, $"{ambiguity}; {advice}.")
            : $"{ambiguity}, and is read as the other columns are, with {elsewhere}; to be sure, {advice}.");

    private Example? First(Shape shape) => shapes.Examples[(int)shape];

    private void Warn(Example value, string text) =>
        Options.Warn(table.Describe(value.Place), column.Name, $"{Quote(value.Text)} {text}");

    private DataFileException Error(Example value, string text) =>
        new(table.Describe(value.Place), value.Place.Line, column.Name, $"{Quote(value.Text)} {text}");
}
