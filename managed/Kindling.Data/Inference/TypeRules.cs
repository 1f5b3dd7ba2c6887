namespace Kindling.Data.Inference;

/// <summary>Chooses each column's type and notation from the shapes of its values.</summary>
internal static class TypeRules
{
    private const int MostStrayWords = 2;
    private const int FewestValuesBesideStrays = 10;

    /// <summary>The likeliest reading. <see cref="Ambiguities"/> says whether the values bear it out.</summary>
    public static ColumnPlan[] Choose(ColumnPlan[] columns, Profile[] profiles)
    {
        ColumnPlan[] typed =
            [.. columns.Zip(profiles, (column, profile) => column with { Type = TypeOf(column, profile) })];
        Profile all = Combine(typed, profiles);
        return [.. typed.Zip(profiles, (column, profile) => column with
        {
            // A file has one decimal mark, but its dates may come from several systems.
            Notation = column.Notation with
            {
                DecimalComma = column.Options.DecimalComma ?? DecimalComma(profile) ?? DecimalComma(all)
                    ?? column.TrainedNotation.DecimalComma ?? false,
                DayFirst = column.Options.DayFirst ?? DayFirst(profile) ?? column.TrainedNotation.DayFirst
                    ?? DayFirst(all) ?? false,
            },
        })];
    }

    /// <summary>The values of all columns that are not text, since a file is written in one notation.</summary>
    public static Profile Combine(ColumnPlan[] columns, Profile[] profiles)
    {
        var all = new Profile();
        foreach (Profile profile in profiles.Where((_, column) => !columns[column].IsText))
        {
            all.Append(profile);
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
    public static bool? DecimalComma(Profile profile) => Proof(profile, Shape.CommaNumber, Shape.PointNumber);

    public static bool? DayFirst(Profile profile) => Proof(profile, Shape.DayFirstDate, Shape.MonthFirstDate);

    private static bool? Proof(Profile profile, Shape yes, Shape no) =>
        profile.Has(yes) == profile.Has(no) ? null : profile.Has(yes);

    private static ColumnType TypeOf(ColumnPlan column, Profile profile) =>
        TypeOf(column, AreCodes(column, profile) ? ColumnType.Text : Infer(profile, column.Options));

    private static bool AreCodes(ColumnPlan column, Profile profile) =>
        profile.HasCodes && column.MayHoldCodes
            && profile.Count(shape => shape != Shape.Number && !shape.IsMissing()) == 0;

    private static ColumnType TypeOf(ColumnPlan column, ColumnType seen) => (column.Request.Type, seen) switch
    {
        (ColumnType.Inferred, ColumnType.Boolean) when column.Request.IsLabel => ColumnType.Text,
        (ColumnType.Inferred, var inferred) => inferred,

        // Booleans, dates and times stand for numbers. Whether a model takes them is for its matcher to say.
        (ColumnType.Number, not ColumnType.Text and var inferred) => inferred,
        (var requested, _) => requested,
    };

    private static ColumnType Infer(Profile profile, ReadOptions options)
    {
        // Declared strings stay text wherever CSV would be in doubt.
        if (profile.AreStrings && (options.DayFirst ?? DayFirst(profile)) is null
            && profile.Count(shape => shape.IsDate() && shape != Shape.Date) > 0)
        {
            return ColumnType.Text;
        }

        long present = profile.Count(shape => !shape.IsMissing());
        bool IsMostly(Func<Shape, bool> condition) =>
            (profile.AreStrings ? 1 : 2) * profile.Count(condition) >= present;

        // F and N are not one value, so initials count only beside their own words.
        bool mixesInitials =
            (profile.Has(Shape.LetterTOrF) && (profile.Has(Shape.LetterYOrN) || profile.Has(Shape.YesOrNo)))
            || (profile.Has(Shape.LetterYOrN) && profile.Has(Shape.TrueOrFalse));
        return IsMostly(shape => shape.IsNumber() || shape == Shape.Decorated) ? ColumnType.Number
            : IsMostly(Shapes.IsDate) ? (profile.HasClock ? ColumnType.Timestamp : ColumnType.Date)
            : IsMostly(shape => shape == Shape.Time) ? ColumnType.Time
            : profile.Count(Shapes.IsBoolean) == present && !mixesInitials ? ColumnType.Boolean
            : ColumnType.Text;
    }
}
