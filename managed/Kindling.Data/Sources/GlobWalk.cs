using System.IO.Enumeration;

namespace Kindling.Data.Sources;

/// <summary>Finds the files below a folder that fit a glob, each once. A folder that fits gives all its own.</summary>
/// <remarks>
/// Symbolic links are followed last, so that a file which has a path without any is found under that one. It is the
/// path that has its <c>name=value</c> folders.
/// </remarks>
internal sealed class GlobWalk
{
    private readonly List<string> _files = [];
    private readonly Queue<(string Path, string[] Glob)> _links = [];
    private readonly HashSet<(string RealPath, int GlobLength)> _visited = [];

    public static List<string> Find(string root, string[] glob)
    {
        var walk = new GlobWalk();
        string realRoot = RealPath.Of(FolderOf(root));
        walk.Visit(root, realRoot, glob);
        while (walk._links.TryDequeue(out (string Path, string[] Glob) link))
        {
            // A link back up would bring in all that lies beside the folder.
            string target = RealPath.Of(link.Path);
            if (!RealPath.AndAbove(realRoot).Skip(1).Contains(target))
            {
                walk.Visit(link.Path, Path.Exists(target) ? target : throw Broken(link.Path, target), link.Glob);
            }
        }

        return walk._files;

        static DataFileException Broken(string link, string target) => new(
            link, null, null, $"this link leads to {target}, which does not exist; restore it, or remove the link.");
    }

    private static string FolderOf(string path) => path == "" ? "." : path;

    // As in Spark, which writes _SUCCESS, _temporary and checksums beside the data.
    private static bool HoldsData(string name) =>
        !name.StartsWith('.')
        && (!name.StartsWith('_') || name.Contains('='))
        && !name.EndsWith(".crc", StringComparison.Ordinal);

    private static bool TakesFile(string[] glob) => glob is [] or ["**"];

    private void Visit(string path, string realPath, string[] glob)
    {
        if (File.Exists(realPath))
        {
            if (TakesFile(glob) && _visited.Add((realPath, 0)) && new FileInfo(realPath).Length > 0)
            {
                _files.Add(path);
            }

            return;
        }

        if (!Directory.Exists(realPath) || !_visited.Add((realPath, glob.Length)))
        {
            return;
        }

        if (glob is ["**", .. var afterNoFolder])
        {
            Visit(path, realPath, afterNoFolder);
        }

        (string pattern, string[] rest) = glob is [] or ["**", ..] ? ("*", glob) : (glob[0], glob[1..]);
        IEnumerable<FileSystemInfo> entries = new DirectoryInfo(realPath).EnumerateFileSystemInfos()
            .Where(entry => HoldsData(entry.Name)
                && FileSystemName.MatchesSimpleExpression(pattern, entry.Name, !OperatingSystem.IsLinux()))
            .OrderBy(entry => entry.Name, StringComparer.Ordinal);
        foreach (FileSystemInfo entry in entries)
        {
            if (entry.LinkTarget is null)
            {
                Visit(Path.Join(path, entry.Name), entry.FullName, rest);
            }
            else if (entry is DirectoryInfo || TakesFile(rest))
            {
                _links.Enqueue((Path.Join(path, entry.Name), rest));
            }
        }
    }
}
