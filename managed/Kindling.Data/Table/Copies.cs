using System.Security.Cryptography;
using System.Text;
using Kindling.Data.Sources;
using Kindling.Distributed;

namespace Kindling.Data.Table;

/// <summary>Makes sure that the workers' copies of a table, which have one size, hold the same bytes.</summary>
internal static class Copies
{
    private const int BlockSize = 1 << 20;

    public static void Compare(Worker worker, IReadOnlyList<Source> files, CancellationToken cancellationToken)
    {
        if (AreOneCopy(worker, files))
        {
            return;
        }

        byte[] block = new byte[BlockSize];
        byte[][] all = worker.Allgather([.. files.SelectMany(file => Digest(file, block, cancellationToken))]);
        if (Array.FindIndex(all, digests => !digests.SequenceEqual(all[0])) is > 0 and int other)
        {
            Source file = files[all[0].AsSpan().CommonPrefixLength(all[other]) / SHA256.HashSizeInBytes];
            throw new ArgumentException(
                $"The workers disagree on the data: worker {other}'s copy of {file.Path} differs from worker 0's. "
                + "Give every worker the same files.");
        }
    }

    /// <summary>
    /// Whether all see the same paths, last written at the same instants, as on one machine or a shared disk. Then none
    /// need read more than its share. A time in whole seconds shows nothing: archives and images set such times.
    /// </summary>
    private static bool AreOneCopy(Worker worker, IReadOnlyList<Source> files)
    {
        (string Path, long Ticks)[] stamps =
            [.. files.Select(file => (Path.GetFullPath(file.Path), LastWritten(file.Path).Ticks))];
        byte[] own = stamps.All(stamp => stamp.Ticks % TimeSpan.TicksPerSecond != 0)
            ? SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', stamps)))
            : [];
        return worker.Allgather(own).All(other => other is [_, ..] && other.SequenceEqual(own));
    }

    private static DateTime LastWritten(string path) =>
        (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).LastWriteTimeUtc;

    private static byte[] Digest(Source file, byte[] block, CancellationToken cancellationToken)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(string.Concat(file.FolderColumns)));
        using Stream bytes = file.Open();
        while (file.Fill(bytes, block) is > 0 and int count)
        {
            cancellationToken.ThrowIfCancellationRequested();
            hash.AppendData(block, 0, count);
        }

        return hash.GetHashAndReset();
    }
}
