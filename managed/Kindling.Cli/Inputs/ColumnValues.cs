using System.Globalization;
using Kindling.Data;

namespace Kindling.Cli.Inputs;

/// <summary>One column of a table that has been read.</summary>
internal sealed class ColumnValues(FileTable table, string name)
{
    public string Name => name;

    public ColumnType Type => table[name].Type;

    /// <summary>The distinct values of a text column, in the rows of all workers; null for any other.</summary>
    public IReadOnlyList<string>? Categories { get; } = table[name].Categories;

    /// <summary>For each row its number, or its place in <see cref="Categories"/>, or NaN if it is missing.</summary>
    public IEnumerable<double> Numbers => table.Numbers(name);

    /// <summary>The number that text spells, or NaN.</summary>
    public static double Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;

    /// <summary>The text of one of <see cref="Numbers"/>.</summary>
    public string Spell(double number) => Categories?[(int)number] ?? $"{number}";

    /// <summary>
    /// The first row that holds one of some numbers, or else the first of those: another worker has it.
    /// </summary>
    public (long? Row, string Text) First(IReadOnlyCollection<double> numbers)
    {
        HashSet<double> wanted = [.. numbers];
        (int row, double number) =
            Numbers.Index().FirstOrDefault(cell => wanted.Contains(cell.Item), (Index: -1, Item: numbers.First()));
        return (row < 0 ? null : row, Spell(number));
    }
}
