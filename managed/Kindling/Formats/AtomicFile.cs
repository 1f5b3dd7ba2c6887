using System.Collections.Concurrent;

namespace Kindling.Models;

/// <summary>Replaces a file so that a full disk or a crash leaves either the old one or the new one.</summary>
internal static class AtomicFile
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    public static IOException Refuse(string path, string cause) => new($"Cannot write {path}: {cause}");

    public static void Write(string path, Action<Stream> write)
    {
        var file = new FileInfo(path);
        if (Directory.Exists(file.FullName))
        {
            throw new IOException($"Cannot save to '{path}', which is a folder.");
        }

        // Opening the old file also refuses one that is read-only, which a rename would replace.
        UnixFileMode? mode = null;
        using (FileStream? existing = OpenExisting(file.FullName))
        {
            if (existing is not null && (IsDescriptor(file.FullName) || !CanBeReplaced(existing)))
            {
                if (existing.CanSeek)
                {
                    existing.Seek(0, SeekOrigin.End);
                }

                write(existing);
                return;
            }

            if (existing is not null && !OperatingSystem.IsWindows())
            {
                mode = File.GetUnixFileMode(existing.SafeFileHandle);
            }
        }

        // A link stays a link, and the file that it leads to is replaced.
        FileSystemInfo target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!;
        Replace(target.FullName, mode, write);
    }

    /// <summary>For a process that is about to end while it writes.</summary>
    public static void DeleteUnfinished()
    {
        foreach (string temporary in Unfinished.Keys)
        {
            File.Delete(temporary);
        }
    }

    public static bool IsWriteFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException || IsTooLarge(error);

    /// <summary>The system's words for a failure, without the name of a file that the user never chose.</summary>
    public static string Cause(Exception error, string temporary) => error switch
    {
        UnauthorizedAccessException => "permission is denied.",
        _ when IsTooLarge(error) => "the file would pass the limit on its size.",
        _ => error.Message.Replace($" : '{temporary}'", ".", StringComparison.Ordinal),
    };

    /// <summary>Such a path may lead to a file that a shell has opened for appending.</summary>
    public static bool IsDescriptor(string path) =>
        path is "/dev/stdout" or "/dev/stderr" || Path.GetDirectoryName(path) is "/dev/fd" or "/proc/self/fd";

    // This is how .NET reports a write past the limit of a file system, or of ulimit -f.
    private static bool IsTooLarge(Exception error) => error is ArgumentOutOfRangeException { ParamName: "value" };

    private static FileStream? OpenExisting(string path)
    {
        try
        {
            return new FileStream(
                path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    // A pipe or a terminal cannot seek. A device such as /dev/null can, but is empty and cannot be truncated.
    private static bool CanBeReplaced(FileStream file)
    {
        try
        {
            if (file.CanSeek && file.Length == 0)
            {
                file.SetLength(0);
            }

            return file.CanSeek;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static void Replace(string target, UnixFileMode? mode, Action<Stream> write)
    {
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".kindling-{Path.GetRandomFileName()}.tmp");
        Unfinished[temporary] = true;
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete))
            {
                if (mode is UnixFileMode permissions && !OperatingSystem.IsWindows())
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, permissions);
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (IsTooLarge(error)
            || (error is IOException && error.Message.Contains(temporary, StringComparison.Ordinal)))
        {
            throw Refuse(target, Cause(error, temporary));
        }
        finally
        {
            Unfinished.TryRemove(temporary, out _);
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
