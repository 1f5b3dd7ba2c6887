namespace Kindling.Data.Sources;

/// <summary>Keeps the bytes of a pipe: in memory if they are few, and otherwise in a temporary file.</summary>
internal static class PipeSpool
{
    private const int MemoryLimit = 16 << 20;

    /// <summary>Reads the pipe to its end, and gives a way to open its bytes any number of times.</summary>
    public static Func<Stream> Keep(Stream pipe)
    {
        byte[] head = GC.AllocateUninitializedArray<byte>(MemoryLimit);
        int count = pipe.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return count < head.Length ? InMemory(head[..count]) : InFile(head, pipe);
    }

    private static Func<Stream> InMemory(byte[] bytes) => () => new MemoryStream(bytes, writable: false);

    private static Func<Stream> InFile(byte[] head, Stream rest)
    {
        FileStream file = TemporaryFile.Create();
        file.Write(head);
        rest.CopyTo(file);
        return () => new View(file);
    }

    /// <summary>Reads a shared file from a position of its own.</summary>
    private sealed class View(FileStream file) : ReadOnlyStream
    {
        public override bool CanSeek => true;

        public override long Length => file.Length;

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            int read = RandomAccess.Read(file.SafeFileHandle, buffer.AsSpan(offset, count), Position);
            Position += read;
            return read;
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.End ? Length : Position);
    }
}
