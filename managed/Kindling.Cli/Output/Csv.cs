using System.Globalization;

namespace Kindling.Cli.Output;

/// <summary>Writes names from a file or a model as CSV.</summary>
internal static class Csv
{
    /// <summary>A field that a spreadsheet shows as text or as a number, and never runs as a formula.</summary>
    public static string Field(string text)
    {
        string inert = LooksLikeFormula(text) ? $"'{text}" : text;

        // Some spreadsheets split at semicolons and tabs too, which would start a new cell within the name.
        return inert.AsSpan().ContainsAny(",;\t\"\r\n")
            ? $"\"{inert.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : inert;
    }

    // Signs alone, as in the grades + and --, have nothing to work on.
    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
        && text.AsSpan().ContainsAnyExcept("+-/ ")
        && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number));
}
