using System.Globalization;
using Kindling.Data;

namespace Kindling;

/// <summary>The one spelling of each typed value, by which it is a category, and the way back from text.</summary>
internal static class ValueText
{
    public const int SecondsPerDay = 86_400;

    private const string DateFormat = "yyyy-MM-dd";
    private const string TimeFormat = "HH:mm:ss.FFFFFF";
    private const double FirstSecond = -62_135_596_800;
    private const double LastSecond = 253_402_300_799;

    // Every whole double below this is exact, and is spelled in full.
    private const double ExactIntegers = 1L << 53;

    private static readonly string[] IsoTimes = ["HH:mm", "HH:mm:ss.FFFFFFF"];

    private static readonly string[] IsoInstants =
        [DateFormat, .. IsoTimes.SelectMany(time => new[] { $"{DateFormat} {time}K", $"{DateFormat}'T'{time}K" })];

    public static string Spell(long number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Spell(double number) => double.IsInteger(number) && Math.Abs(number) < ExactIntegers
        ? Spell((long)number)
        : number.ToString(CultureInfo.InvariantCulture);

    /// <summary>With no more digits than a float has, so 0.1 is spelled as the double 0.1 is.</summary>
    public static string Spell(float number) =>
        float.IsInteger(number) ? Spell((double)number) : number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Spells a value that is in its type's unit. Dates and times are as in ISO 8601.</summary>
    public static string Spell(double value, ColumnType type)
    {
        (string? format, double seconds) = type switch
        {
            ColumnType.Date => (DateFormat, value * SecondsPerDay),
            ColumnType.Timestamp => ($"{DateFormat} {TimeFormat}", value),
            ColumnType.Time => (TimeFormat, value),
            _ => (null, value),
        };
        if (format is not null && seconds is >= FirstSecond and <= LastSecond)
        {
            long ticks = (long)Math.Round(seconds * 1e6) * TimeSpan.TicksPerMicrosecond;
            return DateTime.UnixEpoch.AddTicks(ticks).ToString(format, CultureInfo.InvariantCulture);
        }

        return type != ColumnType.Boolean ? Spell(value) : value == 0 ? "false" : "true";
    }

    /// <summary>The value in its type's unit, or null. It takes only notations that cannot be misread.</summary>
    public static double? Parse(string text, ColumnType type) => type switch
    {
        ColumnType.Boolean => BooleanWords.ParseWordOrBit(text) is bool yes ? Convert.ToDouble(yes) : null,
        ColumnType.Date => ParseInstant(text) is double seconds ? DayOf(seconds) : null,
        ColumnType.Timestamp => ParseInstant(text),
        ColumnType.Time => TimeOnly.TryParseExact(
            text.Trim(), IsoTimes, CultureInfo.InvariantCulture, DateTimeStyles.None, out TimeOnly time)
            ? time.ToTimeSpan().TotalSeconds
            : null,
        _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null,
    };

    /// <summary>Seconds since 1970 of a date in ISO 8601, which is in UTC unless it has a zone; or null.</summary>
    public static double? ParseInstant(string text) => DateTimeOffset.TryParseExact(
        text.Trim(), IsoInstants, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
        ? (time - DateTimeOffset.UnixEpoch).TotalSeconds
        : null;

    public static double DayOf(double seconds) => Math.Floor(seconds / SecondsPerDay);

    /// <summary>The number that text such as <c>7</c>, <c>007</c> or <c>7.0</c> spells, or null.</summary>
    public static long? WholeNumber(string text) =>
        long.TryParse(
            text, NumberStyles.Float & ~NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out long value)
            ? value
            : null;

    /// <summary>The number, if text is its one spelling. A name such as 007 shows that the spelling matters.</summary>
    public static long? PlainInteger(string text) =>
        WholeNumber(text) is long number && Spell(number) == text ? number : null;
}
