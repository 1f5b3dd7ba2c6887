using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>The SQL expressions that both front ends send.</summary>
internal static class SqlText
{
    // Spark's hash skips a null, so without a constant between them (1, null) and (null, 1) would be equal.
    private const string HashSeparator = ", 7046029254386353131L, ";

    /// <summary>A column's name as an identifier, whatever dots, spaces or backticks it holds.</summary>
    public static string Quote(string name) => $"`{name.Replace("`", "``", StringComparison.Ordinal)}`";

    /// <summary>The names by which a task knows its columns.</summary>
    public static string[] TaskColumns(int count) => [.. Enumerable.Range(0, count).Select(TaskColumn)];

    /// <summary>Selects columns under the names by which a task knows them.</summary>
    public static string[] Renamed(IEnumerable<string> columns) =>
        [.. columns.Select((name, index) => $"{Quote(name)} AS {TaskColumn(index)}")];

    /// <summary>One struct of the columns, under the names by which a task knows them.</summary>
    public static string Struct(IEnumerable<string> columns) => $"struct({string.Join(", ", Renamed(columns))})";

    public static string Hash(IEnumerable<string> expressions) =>
        $"xxhash64({string.Join(HashSeparator, expressions)})";

    /// <summary>The condition that a row is in a fold.</summary>
    public static string Condition(Fold fold)
    {
        string hash = Hash([Invariant($"{fold.Seed}L"), .. fold.Columns.Select(Quote)]);
        string share = Invariant($"pmod({hash}, {fold.Shares})");
        string inside = fold.End - fold.First == 1
            ? Invariant($"{share} = {fold.First}")
            : Invariant($"{share} BETWEEN {fold.First} AND {fold.End - 1}");
        return fold.IsComplement ? $"NOT ({inside})" : inside;
    }

    /// <summary>An SQL stage's statement with <c>__THIS__</c> replaced by a view that the caller creates.</summary>
    /// <remarks>The name is new each time, since Spark Connect resolves a plan only when it runs.</remarks>
    public static (string View, string Statement) Stage(string statement)
    {
        string view = $"kindling_stage_{Guid.NewGuid():N}";
        return (view, statement.Replace("__THIS__", view, StringComparison.Ordinal));
    }

    private static string TaskColumn(int index) => Invariant($"c{index}");
}
