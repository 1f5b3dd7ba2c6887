namespace Kindling.Data.Table;

/// <summary>A line of one of a table's files, or a row if that file has no lines. Both count from one.</summary>
internal readonly record struct Place(int File, long Line) : IComparable<Place>
{
    public int CompareTo(Place other) => (File, Line).CompareTo((other.File, other.Line));
}

/// <summary>The rows that start from one place up to, but not including, another.</summary>
internal readonly record struct RowRange(Place From, Place To)
{
    public static RowRange All => new(new(0, 0), new(int.MaxValue, 0));

    public static RowRange OfFile(int file) => new(new(file, 0), new(file + 1, 0));

    /// <summary>The lines of one file that it holds, which may be none.</summary>
    public (long From, long To) In(int file) => (
        file < From.File ? long.MaxValue : file == From.File ? From.Line : 0,
        file < To.File ? long.MaxValue : file == To.File ? To.Line : 0);
}
