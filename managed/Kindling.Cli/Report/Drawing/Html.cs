using System.Globalization;
using System.Xml.Linq;

namespace Kindling.Cli.Reports.Drawing;

/// <summary>The parts of a page. They are built as elements, never as strings, so no name can become markup.</summary>
internal static class Html
{
    // With empty text an element keeps its end tag, which HTML needs.
    public static XElement Tag(string name, params object?[] content) =>
        new(name, "", content.Select(part => part is string text ? Legible(text) : part));

    public static XAttribute Set(string name, object value) =>
        new(name, value is string text ? Legible(text) : value);

    public static XElement Figure(string title, XElement content, string caption) =>
        Tag("figure", Tag("h3", title), content, Tag("figcaption", caption));

    /// <summary>Gives a figure the whole width of the page.</summary>
    public static XElement Wide(this XElement figure)
    {
        figure.Add(Set("class", "wide"));
        return figure;
    }

    public static XElement Facts(IEnumerable<(string Name, string Value)> facts) =>
        Tag("dl", facts.Select(fact => Tag("div", Tag("dt", fact.Name), Tag("dd", fact.Value))));

    /// <summary>A table whose first row and first column are headings.</summary>
    public static XElement Table(string[] headings, IEnumerable<string[]> rows) => Tag(
        "table",
        Set("class", "list"),
        Tag("tr", headings.Select(heading => Tag("th", heading))),
        rows.Select(row => Tag("tr", row.Select((cell, column) => Tag(column == 0 ? "th" : "td", cell)))));

    /// <summary>Text with a blank for each character that XML forbids or that would break a line.</summary>
    public static string Legible(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        System.Text.Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    /// <summary>Cuts the middle out of a long name, since names often differ only at one end.</summary>
    public static string Shorten(string text, int length)
    {
        var letters = new StringInfo(text);
        int tail = length / 3;
        return letters.LengthInTextElements <= length
            ? text
            : $"{letters.SubstringByTextElements(0, length - tail - 1)}…"
                + letters.SubstringByTextElements(letters.LengthInTextElements - tail);
    }

    /// <summary>A number to about four digits, with no exponent at everyday sizes.</summary>
    public static string Number(double value) => Math.Abs(value) switch
    {
        double.NaN => "undefined",
        >= 1000 and < 1e12 => $"{value:N0}",
        _ => $"{value:G4}",
    };

    public static string Percent(double share) => share switch
    {
        double.NaN => "–",
        > 0 and < 0.0005 => "<0.1%",
        _ => $"{share:0.0%}",
    };
}
