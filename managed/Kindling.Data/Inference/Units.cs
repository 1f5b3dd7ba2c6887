using System.Globalization;
using System.Text.RegularExpressions;

namespace Kindling.Data.Inference;

/// <summary>
/// Tells measurements, such as <c>12 kg</c>, from names that start with a number, such as <c>12 High Street</c> and
/// seat <c>12A</c>. Measurements have many numbers and few units.
/// </summary>
internal static partial class Units
{
    // So few terms, such as 36 months and 60 months, serve as well as categories.
    private const int FewestMeasurements = 10;
    private const int MostUnits = 4;
    private const int MostStrays = 2;

    // These are units however many of them a column mixes, and with or without a space.
    private static readonly HashSet<string> Symbols =
    [
        "mg", "g", "kg", "Kg", "KG", "oz", "lb", "lbs", "ml", "mL", "cl", "l", "gal",
        "mm", "cm", "m", "km", "in", "ft", "yd", "mi", "ms", "s", "sec", "min", "h", "hr", "hrs",
        "kB", "KB", "MB", "GB", "TB",
    ];

    private static readonly DateTimeFormatInfo Calendar = DateTimeFormatInfo.InvariantInfo;

    private static readonly HashSet<string> CalendarWords = new(
        [.. Calendar.MonthNames, .. Calendar.AbbreviatedMonthNames, Calendar.AMDesignator, Calendar.PMDesignator],
        StringComparer.OrdinalIgnoreCase);

    public static bool HasUnit(string text) => Measurement().Match(text) is { Success: true } match
        && !CalendarWords.Contains(match.Groups["unit"].Value.Trim().Replace(".", "", StringComparison.Ordinal));

    /// <summary>Whether the distinct values of a column are measurements.</summary>
    public static bool AreMeasurements(IReadOnlyList<string> distinct)
    {
        string[] measured = [.. distinct.Where(HasUnit)];
        if (measured.Length < FewestMeasurements || measured.All(StartsWithYear().IsMatch))
        {
            return false;
        }

        // A unit keeps the space before it.
        string[] units = Array.ConvertAll(measured, text => Measurement().Match(text).Groups["unit"].Value);
        IGrouping<string, string>[] alike = [.. units.GroupBy(unit => unit.Trim())];
        int commonest = alike.Max(rows => rows.Count());
        bool haveOneUnit = commonest >= FewestMeasurements && distinct.Count - commonest <= MostStrays;
        bool haveFewWords = 2 * units.Length > distinct.Count && alike.Length <= MostUnits
            && units.All(unit => unit.LastIndexOf(' ') == 0);
        bool haveSymbols = 2 * units.Count(unit => Symbols.Contains(unit.Trim())) > distinct.Count;
        return haveOneUnit || haveFewWords || haveSymbols;
    }

    [GeneratedRegex("^(19|20)[0-9]{2}[^0-9.,]")]
    private static partial Regex StartsWithYear();

    // A number, and then one or two words or signs: 1,200.5 kg, 12kg, -3 °C, 80 km/h, 45 m2, 900 sq ft.
    // An ordinal, such as 18th, has no unit. Only a symbol in lower case has a power, unlike the quarter Q2.
    [GeneratedRegex(
        """
        ^ [-+\u2212]? [0-9]+ ([.,'\ ][0-9]+)* (?! (?i:st|nd|rd|th) \b )
        (?<unit> \ ? [\p{L}\p{Sc}\u00B0] [\p{L}\u00B0\u00B2\u00B3/.]* ((?<=\p{Ll})[23])? (\ [\p{L}.]+)? ) $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Measurement();
}
