namespace Kindling.Data.Inference;

/// <summary>What the text of one value looks like. A column's type follows from the count of each.</summary>
internal enum Shape
{
    Missing,

    /// <summary>NA, which is missing unless it is Namibia or North America.</summary>
    NotAvailable,

    /// <summary>A number that is the same whatever the decimal mark.</summary>
    Number,
    PointNumber,
    CommaNumber,

    /// <summary>1.234, whose point may separate thousands.</summary>
    PointOrThousands,

    /// <summary>1,234, whose comma may separate thousands.</summary>
    CommaOrThousands,

    /// <summary>Digits with other signs, such as $5, 40% or 12-.</summary>
    Decorated,
    TrueOrFalse,
    YesOrNo,
    LetterTOrF,
    LetterYOrN,

    /// <summary>A date that can be read in only one way, and says nothing of how others are written.</summary>
    Date,
    DayFirstDate,
    MonthFirstDate,

    /// <summary>01/02/2024.</summary>
    EitherDate,
    Time,
    Word,
}

internal static class Shapes
{
    public static bool IsMissing(this Shape shape) => shape <= Shape.NotAvailable;

    public static bool IsNumber(this Shape shape) => shape is >= Shape.Number and <= Shape.CommaOrThousands;

    public static bool IsBoolean(this Shape shape) => shape is >= Shape.TrueOrFalse and <= Shape.LetterYOrN;

    public static bool IsDate(this Shape shape) => shape is >= Shape.Date and <= Shape.EitherDate;
}
