using Kindling.Data.Sources;

namespace Kindling.Cli.Output;

/// <summary>Checks a destination before the work starts, so that neither the work nor an input can be lost.</summary>
internal static class OutputFile
{
    public static void Check(string path, params string?[] inputs)
    {
        // A folder or a glob can hold only a file that exists, and may take long to list.
        IEnumerable<string> named = inputs.OfType<string>();
        IEnumerable<string> files = File.Exists(path) ? named.SelectMany(FileSet.List) : named;
        if (files.FirstOrDefault(input => AreSame(path, input)) is { } overwritten)
        {
            throw new UsageException($"writing {path} would overwrite the input {overwritten}; choose another name.");
        }

        var file = new FileInfo(Resolve(path));
        if (Directory.Exists(file.FullName) || Path.EndsInDirectorySeparator(path))
        {
            throw new UsageException($"cannot write {path}: it is a folder; name a file in it.");
        }

        // Pipes and devices have no length, and opening one to try it would disturb its reader.
        if (File.Exists(path) && (!file.Exists || file.Length == 0))
        {
            return;
        }

        try
        {
            // A file is replaced by a new one beside it, so the folder must be writable as well as the file.
            TryCreating(Path.Combine(file.DirectoryName!, Path.GetRandomFileName()));
            if (file.Exists)
            {
                file.Open(FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            }
            else
            {
                TryCreating(file.FullName);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error switch
            {
                _ when !file.Directory!.Exists => "its folder does not exist.",
                UnauthorizedAccessException => "permission is denied.",
                FileNotFoundException => "its folder takes no new files.",
                _ => error.Message,
            };
            throw new UsageException($"cannot write {path}: {cause}");
        }
    }

    public static bool AreSame(string first, string second) => Resolve(first).Equals(
        Resolve(second), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static void TryCreating(string path) =>
        File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, options: FileOptions.DeleteOnClose).Dispose();

    /// <summary>The full path, with every symbolic link in it followed.</summary>
    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        if (file.DirectoryName is not { } folder)
        {
            return file.FullName;
        }

        file = new FileInfo(Path.Combine(Resolve(folder), file.Name));
        return file.LinkTarget is null
            ? file.FullName
            : Resolve(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
