using Kindling.Data.Table;

namespace Kindling.Data.Sources;

/// <summary>Whole records of a file, as UTF-8, in a rented buffer.</summary>
internal sealed record TextChunk(byte[] Buffer, int Length, long FirstLine, bool IsLast) : IDisposable
{
    /// <summary>The line ends, and one more if the last line has none.</summary>
    public int LineCount { get; } = CountLineEnds(Buffer.AsSpan(0, Length))
        + (Buffer.AsSpan(0, Length) is [.., not ((byte)'\n' or (byte)'\r')] ? 1 : 0);

    public Span<byte> Bytes => Buffer.AsSpan(0, Length);

    public static int CountLineEnds(ReadOnlySpan<byte> text) => text.Count((byte)'\n')
        + (text.Count((byte)'\r') is > 0 and int returns ? returns - text.Count("\r\n"u8) : 0);

    /// <summary>The length of the line end that text starts with, if it is not empty.</summary>
    public static int LineEndLength(ReadOnlySpan<byte> text) =>
        text.StartsWith("\r\n"u8) ? 2 : Math.Min(1, text.Length);

    public void Dispose() => Buffers.Return(Buffer);
}
