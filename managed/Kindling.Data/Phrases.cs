using System.Globalization;
using System.Text;

namespace Kindling.Data;

/// <summary>The parts that messages are made of.</summary>
internal static class Phrases
{
    private const int LongestQuotation = 40;
    private const int LongestList = 12;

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

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(LongestList).Select(name => Quote(name)))
        + (names.Count > LongestList ? $" and {Number(names.Count - LongestList)} more" : "");

    public static string Number(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string InColumn(string place, string? column) =>
        column is null ? place : $"{place}, column {Quote(column)}";
}
