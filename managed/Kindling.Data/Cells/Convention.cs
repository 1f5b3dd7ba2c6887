namespace Kindling.Data.Cells;

/// <summary>How a training file wrote a column, which a few later rows may be too few to show.</summary>
internal enum Convention
{
    None,
    DecimalComma,
    DayFirst,
    MonthFirst,
}

/// <summary>A column's entry among the types that a model keeps, such as <c>date, day first</c>.</summary>
internal static class Conventions
{
    private static readonly string[] Suffixes = ["", ", decimal comma", ", day first", ", month first"];

    public static string Describe(ColumnType type, Convention convention) =>
        type.ToString().ToLowerInvariant() + Suffixes[(int)convention];

    public static ColumnType TypeIn(string? entry) =>
        Enum.TryParse(entry?.Split(',')[0], ignoreCase: true, out ColumnType type) ? type : ColumnType.Number;

    public static Convention In(string? entry) =>
        (Convention)Array.FindLastIndex(Suffixes, suffix => (entry ?? "").EndsWith(suffix, StringComparison.Ordinal));

    /// <summary>Labels and weights may come under other names, so they follow the whole training file.</summary>
    public static Convention OfTargets(IEnumerable<Convention> columns) =>
        columns.Contains(Convention.DecimalComma) ? Convention.DecimalComma : Convention.None;
}
