namespace Kindling.Models;

/// <summary>Checks a path that is to be written, so that neither the file there nor the work can be lost.</summary>
internal static class Destination
{
    // A file system may keep less than a block beside the file's name, even on a full disk.
    private const int TrialBytes = 4096;

    /// <summary>Refuses, before the work starts, a path that saving would then refuse or fail to write.</summary>
    public static void Check(string path, Content content)
    {
        var file = new FileInfo(RealPath.Of(path));
        if (Directory.Exists(file.FullName) || Path.EndsInDirectorySeparator(path))
        {
            throw AtomicFile.Refuse(path, "it is a folder; name a file in it.");
        }

        // Pipes and devices have no length, and opening one to try it would disturb its reader.
        if (File.Exists(path) && !HoldsData(path))
        {
            return;
        }

        CheckContent(path, content);
        string trial = Path.Combine(file.DirectoryName!, $".kindling-{Path.GetRandomFileName()}.tmp");
        try
        {
            // A file is replaced by a new one beside it, so the folder must have room and be writable too.
            using (FileStream stream = CreateTrial(trial))
            {
                stream.Write(new byte[TrialBytes]);
                stream.Flush(flushToDisk: true);
            }

            (file.Exists ? file.Open(FileMode.Open, FileAccess.Write, FileShare.ReadWrite) : CreateTrial(file.FullName))
                .Dispose();
        }
        catch (Exception error) when (AtomicFile.IsWriteFailure(error))
        {
            throw AtomicFile.Refuse(path, error switch
            {
                _ when !file.Directory!.Exists => "its folder does not exist.",
                FileNotFoundException => "its folder takes no new files.",
                _ => AtomicFile.Cause(error, trial),
            });
        }
    }

    /// <summary>Writes a file, unless the one that is there holds another kind of content.</summary>
    public static void Write(string path, Content content, Action<Stream> write)
    {
        CheckContent(path, content);
        AtomicFile.Write(path, write);
    }

    /// <summary>Refuses a path that holds another kind of file.</summary>
    public static void CheckContent(string path, Content content)
    {
        if (!HoldsData(path))
        {
            return;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        bool isPlaceholder = Content.Placeholder.IsIn(file);
        file.Position = 0;
        if (!isPlaceholder && !content.IsIn(file))
        {
            throw AtomicFile.Refuse(
                path, $"the file there is not {content.Name}; choose another name, or delete it first.");
        }
    }

    /// <summary>Whether writing the path would replace anything. A pipe, a device or a descriptor only adds.</summary>
    public static bool HoldsData(string path) => !AtomicFile.IsDescriptor(Path.GetFullPath(path))
        && new FileInfo(RealPath.Of(path)) is { Exists: true, Length: > 0 };

    public static bool AreSame(string? first, string? second) => first is not null && second is not null
        && RealPath.Of(first).Equals(
            RealPath.Of(second),
            OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static FileStream CreateTrial(string path) =>
        new(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0, FileOptions.DeleteOnClose);
}
