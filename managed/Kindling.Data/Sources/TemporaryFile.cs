namespace Kindling.Data.Sources;

internal static class TemporaryFile
{
    /// <summary>A file that is gone when it is closed or collected, or when the process ends.</summary>
    public static FileStream Create()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(
            path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);

        // Only Windows deletes such a file for a process that ends without closing it.
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }
}
