using System.IO.Enumeration;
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
        return sources.Length > 0 ? sources : throw new DataFileException(
            path, null, null, root == path ? "the folder holds no data files." : "no data file matches this pattern.");
    }

    /// <summary>The paths of those files, in any order. None is opened.</summary>
    public static IEnumerable<string> List(string path) => RootOf(path) is { } root
        ? Match(root, path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
            .Distinct()
            .Where(file => new FileInfo(file).Length > 0)
        : [path];

    private static char[] Separators => [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>A folder itself, or the folders before a glob's first wildcard, or null for one file.</summary>
    private static string? RootOf(string path) =>
        !Path.Exists(path) && path.AsSpan().IndexOfAny('*', '?') is >= 0 and int wildcard
            ? path[..(path.AsSpan(0, wildcard).LastIndexOfAny(Separators) + 1)]
        : path != Source.StandardInput && Directory.Exists(path) ? path
        : null;

    /// <summary>The files below a path that fit the rest of a glob. A folder that fits gives all of its own.</summary>
    private static IEnumerable<string> Match(string path, string[] glob)
    {
        if (File.Exists(path))
        {
            return glob is [] or ["**"] ? [path] : [];
        }

        string folder = path == "" ? "." : path;
        string[] names = Directory.Exists(folder)
            ? [.. new DirectoryInfo(folder).EnumerateFileSystemInfos().Select(entry => entry.Name).Where(HoldsData)]
            : [];
        IEnumerable<string> Below(IEnumerable<string> chosen, string[] rest) =>
            chosen.SelectMany(name => Match(Path.Join(path, name), rest));
        return glob switch
        {
            [] => Below(names, []),
            ["**", .. var rest] => Match(path, rest).Concat(Below(names, glob)),
            [var pattern, .. var rest] => Below(
                names.Where(name => FileSystemName.MatchesSimpleExpression(pattern, name, !OperatingSystem.IsLinux())),
                rest),
        };
    }

    // As in Spark, which writes _SUCCESS, _temporary and checksums beside the data.
    private static bool HoldsData(string name) =>
        !name.StartsWith('.')
        && (!name.StartsWith('_') || name.Contains('='))
        && !name.EndsWith(".crc", StringComparison.Ordinal);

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
