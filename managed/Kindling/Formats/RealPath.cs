namespace Kindling;

/// <summary>The one path of a file or a folder, however many symbolic links lead to it.</summary>
internal static class RealPath
{
    // As in Linux.
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <exception cref="IOException">Its links form a loop.</exception>
    public static string Of(string path)
    {
        string real = "";
        Stack<string> names = [];
        void Continue(string rest)
        {
            string root = Path.GetPathRoot(rest) ?? "";
            real = root == "" ? real : root;
            foreach (string name in Enumerable.Reverse(rest[root.Length..].Split(Separators)))
            {
                names.Push(name);
            }
        }

        Continue(Path.GetFullPath(path));
        for (int links = 0; names.TryPop(out string? name);)
        {
            string next = Path.GetFullPath(Path.Join(real, name));
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                real = next;
                continue;
            }

            Continue(++links <= MostLinks ? target : throw new IOException($"{path}: its links form a loop."));
        }

        return Path.TrimEndingDirectorySeparator(real);
    }

    /// <summary>A real path, and then each folder above it.</summary>
    public static IEnumerable<string> AndAbove(string path)
    {
        for (string? current = path; current is not null; current = Path.GetDirectoryName(current))
        {
            yield return current;
        }
    }
}
