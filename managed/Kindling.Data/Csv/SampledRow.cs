using Kindling.Data.Inference;

namespace Kindling.Data.Csv;

/// <summary>A record near the start of a file.</summary>
internal sealed record SampledRow(long Line, string[] Cells, string? Fault, IReadOnlyList<string> DeclaredMissing)
{
    /// <summary>The fields up to the last that has a value.</summary>
    public int Extent { get; } = Array.FindLastIndex(Cells, cell => cell != "") + 1;

    /// <summary>
    /// The fields that have a value. The first counts even without, as pandas leaves its index unnamed.
    /// </summary>
    public int Filled { get; } = 1 + Cells.Skip(1).Count(cell => cell != "");

    // A number that stands for a missing value, such as -999, still shows that its row is no header.
    private Shape[] Shapes => field ??= Array.ConvertAll(
        Cells,
        cell => DeclaredMissing.Contains(cell) && !Cell.IsValue(cell)
            ? Shape.Missing
            : Cell.Parse(cell, default, out _));

    public bool HasQuantity => Enumerable.Range(0, Cells.Length).Any(IsQuantity);

    /// <summary>Whether a field holds a number, a date or a time.</summary>
    public bool IsQuantity(int index) => index < Cells.Length
        && (Shapes[index].IsNumber() || Shapes[index].IsDate() || Shapes[index] is Shape.Time or Shape.Decorated);

    /// <summary>The value of a field, or NaN unless it is a number, a date or a time.</summary>
    public double ValueOf(int index) =>
        IsQuantity(index) && Cell.Parse(Cells[index], default, out double value) != Shape.Decorated
            ? value
            : double.NaN;

    public bool IsWord(int index) => index < Cells.Length && !Shapes[index].IsMissing() && !IsQuantity(index);

    /// <summary>Whether a field is a word with a letter. A sign, such as a dash, is likelier to mean missing.</summary>
    public bool IsName(int index) => IsWord(index) && Cells[index].Any(char.IsLetter);
}
