using System.Text.Json;
using System.Text.RegularExpressions;
using Kindling.Data;

namespace Kindling;

/// <summary>
/// Tells the columns that only name or number their rows. Trees would learn each row by heart from one, or the order of
/// a sorted file, and the model would list its values.
/// </summary>
internal static partial class Identifiers
{
    // With fewer rows, any text is nearly all distinct.
    private const int FewestValues = 20;
    private const double DistinctShare = 0.9;

    /// <summary>
    /// Whether a column is one if its values are nearly all distinct. A measurement often has those too.
    /// </summary>
    public static bool IsCandidate(ColumnSchema column, bool isDeclaredIndex) =>
        isDeclaredIndex || column is { IsCategorical: true, Type: not ColumnType.Number }
        || (column.Type == ColumnType.Number && IdentifierName().IsMatch(column.Name!));

    public static bool IsIdentifier(DistinctCount candidate) =>
        candidate is { Present: >= FewestValues, HasFractions: false }
        && candidate.Estimate() > DistinctShare * candidate.Present;

    /// <summary>The columns in which pandas saved a frame's index.</summary>
    public static string[] DeclaredIn(Apache.Arrow.Schema schema)
    {
        try
        {
            using var pandas = JsonDocument.Parse(schema.Metadata?.GetValueOrDefault("pandas") ?? "{}");
            return pandas.RootElement.TryGetProperty("index_columns", out JsonElement columns)
                ? [.. columns.EnumerateArray()
                    .Where(column => column.ValueKind == JsonValueKind.String).Select(column => column.GetString()!)]
                : [];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return []; // Some other program's metadata.
        }
    }

    // Id as a word of its own at either end, a row's number, or what pandas and R call an index that has no name.
    [GeneratedRegex(
        """
        (?i: (^|[\W_]) (id|uuid|guid) $ | ^ id [\W_] ) | [\p{Ll}\d] (Id|ID) $
        | ^ (?i: index | idx | row ([\W_]? (id|no|num|number|index|names))? ) $
        | ^ ( Unnamed:\ \d+ (\.\d+)? | level_\d+ | __index_level_\d+__ | \.\.\.\d+ ) $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex IdentifierName();
}
