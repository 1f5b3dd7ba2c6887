namespace Kindling.Data;

/// <summary>Far above real use, so that a file that is not a table is refused before it fills the memory.</summary>
internal static class Limits
{
    public const int Columns = 250_000;
    public const int LineBytes = 64 << 20;
    public const int Categories = 4_000_000;

    /// <summary>The most features that a matrix has.</summary>
    public const int SparseIndex = 1 << 24;

    public static string TooManyColumns =>
        $"there are more than {Phrases.Number(Columns)} columns, which is the limit.";
}
