using System.Security.Cryptography;
using Kindling.Data.Sources;
using Kindling.Models;

namespace Kindling.Cli.Commands;

/// <summary>Refuses held-out files that are trained on too, since their scores would only flatter the model.</summary>
internal static class HeldOutFiles
{
    /// <summary>Either path may be a file, a folder, a glob or a link.</summary>
    public static void Check(string training, string heldOut)
    {
        ILookup<long?, Entry> trained = Find(training).ToLookup(file => file.Length);
        Entry[] held = [.. Find(heldOut)];
        bool IsTrainedOn(Entry file) => trained[file.Length].Any(other => Destination.AreSame(file.Path, other.Path));
        bool IsLinked(Entry file) => trained[file.Length].Any(other => AreHardLinks(file, other));

        // Parts with no rows look alike in any two folders, so hard links count only if every file is one.
        if ((Array.Find(held, IsTrainedOn) ?? (held.All(IsLinked) ? held.FirstOrDefault() : null)) is { } leak)
        {
            throw new UsageException(
                $"--valid names {leak.Path}, which is among the training files, so its rows are not held out. Take it "
                + "out of the training data, or give --rounds and --train-scores to score the training rows.");
        }
    }

    private static IEnumerable<Entry> Find(string path) =>
        FileSet.List(path).Select(file => new Entry(file, new FileInfo(RealPath.Of(file))));

    // .NET shows no file's identity. Only a lock tells a hard link from a copy, and it is tried last, since for a
    // moment it keeps other readers out.
    private static bool AreHardLinks(Entry first, Entry second) =>
        first.Length > 0
        && first.Target.LastWriteTimeUtc == second.Target.LastWriteTimeUtc
        && Digest(first).SequenceEqual(Digest(second))
        && ShareALock(first.Target, second.Target);

    private static bool ShareALock(FileInfo first, FileInfo second)
    {
        using FileStream? alone = TryOpen(first, FileShare.None);
        using FileStream? other = TryOpen(second, FileShare.Read);
        return alone is not null && other is null;
    }

    private static FileStream? TryOpen(FileInfo file, FileShare share)
    {
        try
        {
            return file.Open(FileMode.Open, FileAccess.Read, share);
        }
        catch (IOException)
        {
            return null;
        }
    }

    private static byte[] Digest(Entry file)
    {
        using FileStream bytes = file.Target.OpenRead();
        return SHA256.HashData(bytes);
    }

    /// <summary>A file as it was named, and where its symbolic links lead.</summary>
    private sealed record Entry(string Path, FileInfo Target)
    {
        /// <summary>Null for standard input, or a path that only Spark can read.</summary>
        public long? Length => Target.Exists ? Target.Length : null;
    }
}
