namespace Kindling.Data.Inference;

/// <summary>Chooses each column's type and notation from the shapes of its values.</summary>
internal static class TypeRules
{
    private const int MostStrayWords = 2;
    private const int FewestValuesBesideStrays = 10;

    /// <summary>The likeliest reading. <see cref="Ambiguities"/> says whether the values bear it out.</summary>
    public static ColumnPlan[] Choose(ColumnPlan[] columns, ShapeCounts[] tallies)
    {
        // A plan that stays as it is needs no copy.
        ColumnPlan[] typed = [.. columns.Zip(tallies, (column, shapes) =>
            TypeOf(column, shapes) is var type && type != column.Type ? column with { Type = type } : column)];
        ShapeCounts all = Combine(typed, tallies);
        return [.. typed.Zip(tallies, (column, shapes) =>
            NotationOf(column, shapes, all) is var notation && notation != column.Notation
                ? column with { Notation = notation }
                : column)];
    }

    /// <summary>The values of all columns that are not text, since a file is written in one notation.</summary>
    public static ShapeCounts Combine(ColumnPlan[] columns, ShapeCounts[] tallies)
    {
        var all = new ShapeCounts();
        foreach (ShapeCounts shapes in tallies.Where((_, column) => !columns[column].IsText))
        {
            all.Append(shapes);
        }

        return all;
    }

    /// <summary>The type of many distinct values, if only a word or two among them are not of it.</summary>
    public static ColumnType? TypeButForStrays(IReadOnlyList<string> distinct)
    {
        bool AreNearlyAll(Func<Shape, bool> condition)
        {
            int strays =
                distinct.Where(text => !condition(Cell.Parse(text, default, out _))).Take(MostStrayWords + 1).Count();
            return strays is > 0 and <= MostStrayWords && distinct.Count - strays >= FewestValuesBesideStrays;
        }

        return AreNearlyAll(shape => shape.IsNumber() || shape == Shape.Decorated) ? ColumnType.Number
            : AreNearlyAll(Shapes.IsDate) ? ColumnType.Date
            : AreNearlyAll(shape => shape == Shape.Time) ? ColumnType.Time
            : null;
    }

    /// <summary>What the values prove, or null if they show neither notation or both.</summary>
    public static bool? DecimalComma(ShapeCounts shapes) => Proof(shapes, Shape.CommaNumber, Shape.PointNumber);

    public static bool? DayFirst(ShapeCounts shapes) => Proof(shapes, Shape.DayFirstDate, Shape.MonthFirstDate);

    // A file has one decimal mark, but its dates may come from several systems.
    private static Notation NotationOf(ColumnPlan column, ShapeCounts shapes, ShapeCounts all) => column.Notation with
    {
        DecimalComma = column.Options.DecimalComma ?? DecimalComma(shapes) ?? DecimalComma(all)
            ?? column.TrainedNotation.DecimalComma ?? false,
        DayFirst = column.Options.DayFirst ?? DayFirst(shapes) ?? column.TrainedNotation.DayFirst
            ?? DayFirst(all) ?? false,
    };

    private static bool? Proof(ShapeCounts shapes, Shape yes, Shape no) =>
        shapes.Has(yes) == shapes.Has(no) ? null : shapes.Has(yes);

    private static ColumnType TypeOf(ColumnPlan column, ShapeCounts shapes) =>
        TypeOf(column, AreCodes(column, shapes) ? ColumnType.Text : Infer(shapes, column.Options));

    private static bool AreCodes(ColumnPlan column, ShapeCounts shapes) =>
        (shapes.HasPaddedCodes || shapes.HasCollisions) && column.MayHoldCodes
            && shapes.Count(shape => shape != Shape.Number && !shape.IsMissing()) == 0;

    private static ColumnType TypeOf(ColumnPlan column, ColumnType seen) => (column.Request.Type, seen) switch
    {
        (ColumnType.Inferred, ColumnType.Boolean) when column.Request.IsLabel => ColumnType.Text,
        (ColumnType.Inferred, var inferred) => inferred,

        // Booleans, dates and times stand for numbers. Whether a model takes them is for its matcher to say.
        (ColumnType.Number, not ColumnType.Text and var inferred) => inferred,
        (var requested, _) => requested,
    };

    private static ColumnType Infer(ShapeCounts shapes, ReadOptions options)
    {
        // Declared strings stay text wherever CSV would be in doubt.
        if (shapes.AreStrings && (options.DayFirst ?? DayFirst(shapes)) is null
            && shapes.Count(shape => shape.IsDate() && shape != Shape.Date) > 0)
        {
            return ColumnType.Text;
        }

        long present = shapes.Count(shape => !shape.IsMissing());
        bool IsMostly(Func<Shape, bool> condition) =>
            (shapes.AreStrings ? 1 : 2) * shapes.Count(condition) >= present;

        // F and N are not one value, so initials count only beside their own words.
        bool mixesInitials =
            (shapes.Has(Shape.LetterTOrF) && (shapes.Has(Shape.LetterYOrN) || shapes.Has(Shape.YesOrNo)))
            || (shapes.Has(Shape.LetterYOrN) && shapes.Has(Shape.TrueOrFalse));
        return IsMostly(shape => shape.IsNumber() || shape == Shape.Decorated) ? ColumnType.Number
            : IsMostly(Shapes.IsDate) ? (shapes.HasClock ? ColumnType.Timestamp : ColumnType.Date)
            : IsMostly(shape => shape == Shape.Time) ? ColumnType.Time
            : shapes.Count(Shapes.IsBoolean) == present && !mixesInitials ? ColumnType.Boolean
            : ColumnType.Text;
    }
}
