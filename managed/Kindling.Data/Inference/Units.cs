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

    public static bool HasUnit(string text) => Measurement().IsMatch(text);

    /// <summary>Whether the distinct values of a column are measurements.</summary>
    public static bool AreMeasurements(IReadOnlyList<string> distinct)
    {
        // A unit keeps the space before it.
        string[] units = [.. distinct.Where(HasUnit).Select(text => Measurement().Match(text).Groups["unit"].Value)];
        if (units.Length < FewestMeasurements)
        {
            return false;
        }

        IGrouping<string, string>[] alike = [.. units.GroupBy(unit => unit)];
        int commonest = alike.Max(rows => rows.Count());
        bool haveOneUnit = commonest >= FewestMeasurements && distinct.Count - commonest <= MostStrays;
        bool haveFewWords = 2 * units.Length > distinct.Count && alike.Length <= MostUnits
            && alike.All(unit => unit.Key.LastIndexOf(' ') == 0);
        return haveOneUnit || haveFewWords;
    }

    // A number, and then one or two words or signs: 1,200.5 kg, 12kg, -3 °C, 80 km/h, 45 m2, 900 sq ft.
    [GeneratedRegex(
        """
        ^ [-+\u2212]? [0-9]+ ([.,'\ ][0-9]+)*
        (?<unit> \ ? [\p{L}\p{Sc}\u00B0] [\p{L}\u00B0\u00B2\u00B3/.]* [23]? (\ [\p{L}.]+)? ) $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Measurement();
}
