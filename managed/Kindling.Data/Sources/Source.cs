using System.IO.Compression;
using static System.FormattableString;

namespace Kindling.Data.Sources;

/// <summary>The bytes of one file or pipe, which can be read from their start many times.</summary>
internal sealed class Source
{
    public const string StandardInput = "-";

    private const int HeadBytes = 64;

    private readonly Func<Stream> _open;
    private readonly bool _isGzipped;

    public Source(string path, IReadOnlyList<(string Name, string Value)> folderColumns)
    {
        (Path, FolderColumns) = (path == StandardInput ? "standard input" : path, folderColumns);
        using (Stream stream = path == StandardInput ? Console.OpenStandardInput() : File.OpenRead(path))
        {
            _open = stream.CanSeek ? () => File.OpenRead(path) : PipeSpool.Keep(stream);
        }

        using (Stream stored = _open())
        {
            Length = stored.Length;
            _isGzipped = stored.ReadByte() == 0x1F && stored.ReadByte() == 0x8B;
        }

        using Stream bytes = Open();
        byte[] head = new byte[HeadBytes];
        Head = head[..Fill(bytes, head)];
    }

    public string Path { get; }

    /// <summary>The bytes as they are stored.</summary>
    public long Length { get; }

    /// <summary>The first few bytes, decompressed.</summary>
    public byte[] Head { get; }

    /// <summary>The columns that <c>name=value</c> folders give to every row.</summary>
    public IReadOnlyList<(string Name, string Value)> FolderColumns { get; }

    public bool IsParquet => Head.AsSpan().StartsWith("PAR1"u8) && Head is [_, _, _, _, < (byte)' ', ..];

    public bool IsArrowFile => Head.AsSpan().StartsWith("ARROW1\0"u8);

    public bool IsArrowStream => Head is [0xFF, 0xFF, 0xFF, 0xFF, ..];

    /// <summary>Whether places in it are rows, and not lines.</summary>
    public bool IsTyped => IsParquet || IsArrowFile || IsArrowStream;

    public Stream Open() =>
        _isGzipped ? new GZipStream(new TruncationGuard(_open()), CompressionMode.Decompress) : _open();

    public Stream OpenSeekable() =>
        _isGzipped ? throw Error(null, null, "a Parquet or Arrow file cannot be gzipped; decompress it.") : _open();

    /// <summary>Reads until the buffer is full or the stream ends.</summary>
    public int Fill(Stream stream, Span<byte> buffer)
    {
        try
        {
            return stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException error)
        {
            throw Error(null, null, "the gzip data is cut short or damaged; copy or compress the file again.", error);
        }
    }

    public string Place(long? line) => line is null ? Path : Invariant($"{Path}, {(IsTyped ? "row" : "line")} {line}");

    public DataFileException Error(long? line, string? column, string cause, Exception? inner = null) =>
        new(Place(line), line, column, cause, inner);
}
