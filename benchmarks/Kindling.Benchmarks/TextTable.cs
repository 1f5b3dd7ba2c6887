namespace Kindling.Benchmarks;

/// <summary>Prints a table that reads well in a terminal and is also Markdown.</summary>
internal static class TextTable
{
    public static string Megabytes(long? bytes) => bytes is null ? "-" : $"{bytes / 1e6:N0} MB";

    public static void Print(string[] header, IEnumerable<string[]> rows)
    {
        string[][] body = [.. rows];
        int[] widths = [.. header.Select((name, column) => body.Append(header).Max(row => row[column].Length))];
        string[] rule = [.. widths.Select((width, column) => (column == 0 ? "" : ":").PadLeft(width, '-'))];
        Console.WriteLine();
        foreach (string[] row in body.Prepend(rule).Prepend(header))
        {
            IEnumerable<string> cells = row.Select(
                (cell, column) => column == 0 ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        }
    }
}
