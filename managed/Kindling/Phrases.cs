using System.Globalization;
using System.Text;

namespace Kindling;

/// <summary>The parts that messages are made of.</summary>
internal static class Phrases
{
    private const int LongestQuotation = 40;
    private const int LongestList = 10;

    /// <summary>Text from a file, made short and safe to print.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > LongestQuotation ? $"'{Printable(text[..LongestQuotation])}...'" : $"'{Printable(text)}'";

    public static string Printable(ReadOnlySpan<char> text)
    {
        var printable = new StringBuilder();
        foreach (char character in text)
        {
            printable.Append(char.IsControl(character) ? $"\\x{(int)character:x2}" : character);
        }

        return printable.ToString();
    }

    /// <summary>The first few of some items.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        string shown = Printable(string.Join(", ", all.Take(LongestList)));
        return all.Length > LongestList ? $"{shown} and {Number(all.Length - LongestList)} more" : shown;
    }

    public static string QuotedList(IEnumerable<string> names) => List(names.Select(name => Quote(name)));

    public static string Number(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun, string? plural = null) =>
        $"{Number(count)} {(count == 1 ? noun : plural ?? noun + "s")}";

    public static string InColumn(string place, string? column) =>
        column is null ? place : $"{place}, column {Quote(column)}";
}
