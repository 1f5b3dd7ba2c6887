using System.Text.RegularExpressions;

namespace Kindling.Data.Sources;

/// <summary>Finds the files that a path names: itself, those in a folder, or those that match a glob.</summary>
internal static partial class FileSet
{
    private const string NullFolder = "__HIVE_DEFAULT_PARTITION__";

    public static Source[] Find(string path)
    {
        if (RootOf(path) is not { } root)
        {
            return [new Source(path, [])];
        }

        Source[] sources =
        [
            .. List(path)
                .OrderBy(
                    file => Digits().Replace(file, number => number.Value.PadLeft(20, '0')), StringComparer.Ordinal)
                .ThenBy(file => file, StringComparer.Ordinal)
                .Select(file => new Source(file, FolderColumns(file[root.Length..]))),
        ];
        TableFormats.Refuse(path, sources);
        return sources.Length > 0 ? sources : throw new DataFileException(
            path, null, null, root == path ? "the folder holds no data files." : "no data file matches this pattern.");
    }

    /// <summary>The paths of those files, in any order. None is opened.</summary>
    public static IEnumerable<string> List(string path) => RootOf(path) is { } root
        ? GlobWalk.Find(root, path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        : [path];

    private static char[] Separators => [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>A folder itself, or the folders before a glob's first wildcard, or null for one file.</summary>
    private static string? RootOf(string path) =>
        !Path.Exists(path) && path.AsSpan().IndexOfAny('*', '?') is >= 0 and int wildcard
            ? path[..(path.AsSpan(0, wildcard).LastIndexOfAny(Separators) + 1)]
        : path != Source.StandardInput && Directory.Exists(path) ? path
        : null;

    private static (string, string)[] FolderColumns(string relativePath) =>
    [
        .. from folder in relativePath.Split(Separators).SkipLast(1)
           let pair = folder.Split('=', 2)
           where pair is [not "", _]
           select (Uri.UnescapeDataString(pair[0]), pair[1] == NullFolder ? "" : Uri.UnescapeDataString(pair[1])),
    ];

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
