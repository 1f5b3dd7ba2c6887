namespace Kindling;

/// <summary>Room on disk for what does not fit in memory.</summary>
internal static class TemporaryFile
{
    /// <summary>A file that is gone when it is closed or collected, or when the process ends.</summary>
    /// <param name="folder">By default, the system's folder for temporary files.</param>
    public static FileStream Create(string? folder = null)
    {
        string path = Path.Combine(folder ?? Path.GetTempPath(), $"kindling-{Guid.NewGuid():N}.tmp");
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            BufferSize = 0,
            Options = FileOptions.DeleteOnClose,
        };
        if (OperatingSystem.IsWindows())
        {
            return new FileStream(path, options);
        }

        // Only Windows deletes such a file for a process that is killed. Elsewhere it loses its name at once.
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var file = new FileStream(path, options);
        File.Delete(path);
        return file;
    }
}
