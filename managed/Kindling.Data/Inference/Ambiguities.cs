using Kindling.Data.Csv;
using Kindling.Data.Table;
using static System.FormattableString;
using static Kindling.Phrases;

namespace Kindling.Data.Inference;

/// <summary>Finds the problems of a column whose values do not bear out how it is read.</summary>
/// <param name="table">The files.</param>
/// <param name="column">The reading that has been chosen.</param>
/// <param name="shapes">Its values.</param>
internal sealed class Ambiguities(DataFile table, ColumnPlan column, ShapeCounts shapes)
{
    private const double StrayShare = 0.02;

    // Excel's numbers for the days from 1927 to 2119. Others are likelier to stand for a missing value.
    private const int FirstSerial = 10_000;
    private const int LastSerial = 80_000;

    private ReadOptions Options => table.Options;

    private Advice Advice => table.Options.Advice;

    private bool IsInferred => column.Request.Type == ColumnType.Inferred;

    private string IfCategories =>
        IsInferred ? $" If the column holds categories, {Advice.Categorical(column.Name)}." : "";

    /// <summary>Those of a column that is not text.</summary>
    /// <param name="all">The values of every such column.</param>
    public IEnumerable<Problem> OfValues(ShapeCounts all)
    {
        Problem? decimalMark = MixedNotation(
            (Shape.PointNumber, Shape.CommaNumber, column.Notation.DecimalComma, Options.DecimalComma is not null),
            ("a decimal point", "a decimal comma")) ?? UnknownDecimalMark(all);
        Problem? dateOrder = MixedNotation(
            (Shape.MonthFirstDate, Shape.DayFirstDate, column.Notation.DayFirst, Options.DayFirst is not null),
            ("the month first", "the day first")) ?? UnknownDateOrder(all);

        bool isTyped = column.Request.Trained is { Type: not ColumnType.Inferred };
        if (column.Request.Type == ColumnType.Number && !isTyped && !column.Request.IsTime
            && column.Type is ColumnType.Date or ColumnType.Timestamp or ColumnType.Time)
        {
            string unit = column.Type == ColumnType.Date ? "days" : "seconds";
            Example first = shapes.First(shape => !shape.IsMissing())!;
            Warn(first, $"is read as a number of {unit}, since a number is needed.");
        }

        return Strays().Append(decimalMark).Append(dateOrder).OfType<Problem>();
    }

    /// <summary>Among many different numbers, a rare 05 beside 5 may as well be a slip as a code of its own.</summary>
    public IEnumerable<Problem> OfSpellings()
    {
        if (IsInferred && shapes is { HasCollisions: true, HasPaddedCodes: false, HasManyNumbers: true }
            && shapes.OddSpellings!.Values.Sum() < StrayShare * shapes.Count(Shapes.IsNumber))
        {
            yield return new Problem(
                null,
                column.Name,
                $"a few of its numbers are also spelled as {QuotedList(shapes.OddSpellings.Keys)}; "
                + $"write each in one way, or if they are codes, {Advice.Categorical(column.Name)}.");
        }
    }

    public IEnumerable<Problem> OfText(IReadOnlyList<string> categories)
    {
        // A word for a missing value may fill most of the rows.
        if (IsInferred && !shapes.AreStrings && TypeRules.TypeButForStrays(categories) is { } type)
        {
            return new Ambiguities(table, column with { Type = type }, shapes).Strays();
        }

        if (IsInferred && Units.AreMeasurements(categories))
        {
            Example value = shapes.Examples.FirstOrDefault(example => Units.HasUnit(example.Text), shapes.Examples[0]);
            return [At(value, $"is one of many numbers with a unit; write them without units.{IfCategories}")];
        }

        if (column.Request.Trained is null && First(Shape.NotAvailable) is { } code && MayHaveCodeNA(categories))
        {
            return [At(
                code,
                $"may be missing, or a code like {Quote(categories.Min(StringComparer.Ordinal))}; "
                + $"{Advice.Missing(code.Text)} or {Advice.NotMissing(code.Text)}.")];
        }

        return [];
    }

    /// <summary>
    /// Whether NA looks like the other values: codes of two capitals, or of any length if missing values are already
    /// written in another way. As the only missing value, it loses nothing by being taken for one.
    /// </summary>
    private bool MayHaveCodeNA(IReadOnlyList<string> names)
    {
        bool IsCode(string name) => name.All(char.IsAsciiLetterUpper)
            && (name.Length == 2 || (name.Length > 2 && shapes.Has(Shape.Missing)));
        return names.Count(IsCode) > 0.9 * names.Count;
    }

    private Problem? UnknownDecimalMark(ShapeCounts all)
    {
        // With no sign of decimal commas, 1.234 is what it seems.
        bool hasSemicolons = table.First is CsvFile { HasSemicolons: true };
        bool mayHaveCommas = all.Has(Shape.CommaNumber) || (hasSemicolons && !all.Has(Shape.PointNumber));
        bool IsAmbiguous(Shape shape) =>
            shape == Shape.CommaOrThousands || (shape == Shape.PointOrThousands && mayHaveCommas);

        bool comma = column.Notation.DecimalComma;
        bool isKnown = (Options.DecimalComma ?? TypeRules.DecimalComma(shapes)) is not null
            || column.TrainedNotation.DecimalComma == comma;
        return isKnown || shapes.First(IsAmbiguous) is not { } number ? null : FollowOtherColumns(
            number,
            "may have a decimal mark or a separator of thousands",
            TypeRules.DecimalComma(all) is null ? null : comma ? "decimal commas" : "decimal points",
            Advice.Decimal);
    }

    private Problem? UnknownDateOrder(ShapeCounts all)
    {
        if ((Options.DayFirst ?? column.TrainedNotation.DayFirst) is not null)
        {
            return null;
        }

        string fix = $"write the year in four digits, or if it is last, {Advice.DateOrder}.";
        if (shapes.YearFirst is { } shortYear)
        {
            return At(shortYear, $"may have its year first, as training's dates suggest, or last; {fix}");
        }

        if (column.Notation.Years is null && shapes.ShortDates.SuggestYearFirst())
        {
            Example first = shapes.First(Shapes.IsDate)!;
            return At(first, $"may have its year first, as the other dates suggest, or last; {fix}");
        }

        return TypeRules.DayFirst(shapes) is not null || First(Shape.EitherDate) is not { } date
            ? null
            : FollowOtherColumns(
                date,
                "may have the day or the month first",
                TypeRules.DayFirst(all) is null ? null : column.Notation.DayFirst ? "the day first" : "the month first",
                Advice.DateOrder);
    }

    /// <summary>The first value that is not of the column's type, and any later words that may mean missing.</summary>
    private IEnumerable<Problem> Strays()
    {
        Example[] strays = [.. shapes.Examples
            .Where(example => !example.Shape.IsMissing() && !Fits(example.Shape))
            .OrderBy(example => example.Place)];
        bool isMostlyStrays = 2 * shapes.Count(Fits) < shapes.Count(shape => !shape.IsMissing()) && !IsInferred;
        return strays
            .Where((stray, index) => index == 0 || (!isMostlyStrays && !stray.Text.Any(char.IsAsciiDigit)))
            .Select(stray => At(stray, WhyStray(stray)));
    }

    private bool Fits(Shape shape) => column.Type switch
    {
        ColumnType.Number => shape.IsNumber() || (!IsInferred && shape == Shape.TrueOrFalse),
        ColumnType.Boolean => shape.IsBoolean(),
        ColumnType.Time => shape == Shape.Time,
        _ => shape.IsDate(),
    };

    private string WhyStray(Example stray)
    {
        bool isDate = Cell.Parse(stray.Text, default, out _).IsDate();
        if (isDate && column.Notation.Years is { } years)
        {
            return $"has a year of two digits, but training's dates run from {years.First} to {years.Last}; "
                + "write it in four.";
        }

        const string FormatAsDates = "format the whole column as dates, and save it again.";
        if (column.Type is ColumnType.Date or ColumnType.Timestamp && AsExcelDate(stray) is { } day)
        {
            return Invariant($"is not a date, but may be Excel's serial number for {day:yyyy-MM-dd}; {FormatAsDates}");
        }

        if (isDate && shapes.First(Shapes.IsNumber) is { } number && AsExcelDate(number) is not null)
        {
            return $"is a date, and {Quote(number.Text)} may be Excel's serial number for another; {FormatAsDates}";
        }

        string kind = column.Type switch
        {
            ColumnType.Number when column.Request.IsTime && shapes.Count(Fits) == 0 => "a number, a date or a time",
            ColumnType.Number => "a number",
            ColumnType.Boolean => "true or false",
            ColumnType.Time => "a time",
            _ => "a date",
        };
        string fix = stray.Shape == Shape.Decorated || Units.HasUnit(stray.Text)
            ? "write numbers without units, currency signs or brackets, and with any minus first"
            : column.Request.IsTime ? "every row needs one, to put the rows in order"
            : $"correct it, or {Advice.Missing(stray.Text)} if it means missing";
        return $"is not {kind}; {fix}.{IfCategories}";
    }

    private DateTime? AsExcelDate(Example value) =>
        Cell.Parse(value.Text, column.Notation, out double serial).IsNumber()
        && serial is >= FirstSerial and <= LastSerial
            ? DateTime.FromOADate(serial)
            : null;

    /// <summary>A value that is written in the other notation from the one given, or from an earlier value.</summary>
    private Problem? MixedNotation(
        (Shape No, Shape Yes, bool Chosen, bool IsGiven) notation, (string No, string Yes) words)
    {
        Example? earliest = shapes.First(shape => shape == notation.No || shape == notation.Yes);
        bool yes = notation.IsGiven ? notation.Chosen : earliest?.Shape == notation.Yes;
        if (First(yes ? notation.No : notation.Yes) is not { } other)
        {
            return null;
        }

        (string has, string expected) = yes ? (words.No, words.Yes) : (words.Yes, words.No);
        string witness = notation.IsGiven ? "the file is said to have" : $"{Quote(earliest!.Text)} above has";
        return At(other, $"has {has}, but {witness} {expected}; write the column in one way.");
    }

    /// <summary>Follows the other columns, with a warning, if they show the notation.</summary>
    private Problem? FollowOtherColumns(Example value, string ambiguity, string? elsewhere, string advice)
    {
        if (elsewhere is null)
        {
            return At(value, $"{ambiguity}; {advice}.");
        }

        Warn(value, $"{ambiguity}, and is read as the other columns are, with {elsewhere}; to be sure, {advice}.");
        return null;
    }

    private Example? First(Shape shape) => Array.Find(shapes.Examples, example => example.Shape == shape);

    private void Warn(Example value, string text) =>
        Options.Warn(table.Describe(value.Place), column.Name, $"{Quote(value.Text)} {text}");

    private Problem At(Example value, string text) => new(value.Place, column.Name, $"{Quote(value.Text)} {text}");
}
