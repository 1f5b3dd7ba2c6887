using System.Text.RegularExpressions;

namespace Kindling.Data.Sources;

/// <summary>
/// Recognises the formats that keep a table as Parquet files and a log of which ones count. Their folders also hold the
/// rows of earlier versions, so reading every file would bring back what was deleted and repeat what was updated.
/// </summary>
internal static partial class TableFormats
{
    /// <summary>Refuses files that belong to such a table, even if the path names only a part of it.</summary>
    public static void Refuse(string path, IEnumerable<Source> sources)
    {
        string? format = sources.Where(source => source.IsParquet)
            .SelectMany(source => RealPath.AndAbove(RealPath.Of(source.Path)))
            .Distinct()
            .Select(FormatAt)
            .FirstOrDefault(name => name is not null);
        if (format is not null)
        {
            throw new DataFileException(
                path,
                null,
                null,
                $"these are files of {format} table, which also keeps rows that were deleted or replaced; "
                + "export its current rows as Parquet, or read it with Spark.");
        }
    }

    private static string? FormatAt(string path) => Path.GetFileName(path) switch
    {
        _ when Directory.Exists(Path.Join(path, "_delta_log")) => "a Delta Lake",
        _ when Directory.Exists(Path.Join(path, ".hoodie")) => "a Hudi",
        _ when HasFile(Path.Join(path, "metadata"), "*.metadata.json*") => "an Iceberg",
        _ when HasFile(Path.Join(path, "snapshot"), "snapshot-*") && HasFile(Path.Join(path, "schema"), "schema-*") =>
            "a Paimon",
        var name when HiveTransaction().IsMatch(name) => "a transactional Hive",
        var name when DuckLakeFile().IsMatch(name) => "a DuckLake",
        _ => null,
    };

    private static bool HasFile(string folder, string pattern) =>
        Directory.Exists(folder) && Directory.EnumerateFiles(folder, pattern, new EnumerationOptions()).Any();

    [GeneratedRegex("^(base|delta_0[0-9]{6})_0[0-9]{6}(_|$)")]
    private static partial Regex HiveTransaction();

    [GeneratedRegex("^ducklake-[0-9a-f]{8}-")]
    private static partial Regex DuckLakeFile();
}
