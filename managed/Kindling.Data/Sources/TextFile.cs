using System.Text;
using System.Text.Unicode;
using Kindling.Data.Table;

namespace Kindling.Data.Sources;

/// <summary>
/// A text file, cut into chunks of valid UTF-8 that end where a record does. Its encoding is that of its byte-order
/// mark, or else the one given, or else UTF-8, and a byte that does not fit is an error.
/// </summary>
internal sealed class TextFile(Source source, ReadOptions options)
{
    private const int SampleChunkBytes = 64 << 10;
    private const int SampledLines = 50;
    private const int MostSampledBytes = 4 << 20;

    // The mark of UTF-32 starts with that of UTF-16.
    private static readonly Encoding[] Marked =
    [
        Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    private readonly Encoding? _marked =
        Array.Find(Marked, encoding => source.Head.AsSpan().StartsWith(encoding.Preamble));

    private Encoding Encoding => _marked ?? options.Encoding ?? Encoding.UTF8;

    /// <summary>The length of the whole records that some text starts with.</summary>
    public delegate int RecordFinder(ReadOnlySpan<byte> text);

    public static int WholeLines(ReadOnlySpan<byte> text) => text.LastIndexOfAny((byte)'\n', (byte)'\r') + 1;

    /// <summary>The first lines, from which the format is found.</summary>
    public byte[] Sample()
    {
        using var sample = new MemoryStream();
        foreach (TextChunk chunk in Chunks(SampleChunkBytes, WholeLines))
        {
            using (chunk)
            {
                sample.Write(chunk.Bytes);
                if (chunk.FirstLine + chunk.LineCount > SampledLines || sample.Length > MostSampledBytes)
                {
                    break;
                }
            }
        }

        return sample.ToArray();
    }

    public long CountLines() => Chunks(options.ChunkBytes, WholeLines).Sum(chunk =>
    {
        chunk.Dispose();
        return (long)chunk.LineCount;
    });

    /// <summary>
    /// A job for each chunk that holds any of some lines. The chunks before are only cut and counted.
    /// </summary>
    public IEnumerable<Func<Piece>> Split(
        int chunkBytes, RecordFinder findRecords, long from, long to, Func<TextChunk, Piece> parse)
    {
        foreach (TextChunk chunk in Chunks(chunkBytes, findRecords))
        {
            if (chunk.FirstLine + chunk.LineCount <= from)
            {
                chunk.Dispose();
                continue;
            }

            yield return () =>
            {
                using (chunk)
                {
                    return parse(chunk);
                }
            };
            if (chunk.FirstLine + chunk.LineCount >= to)
            {
                break;
            }
        }
    }

    private IEnumerable<TextChunk> Chunks(int size, RecordFinder findRecords)
    {
        using Stream text = Open();
        byte[] carried = [];
        long line = 1;
        for (bool ended = false; !ended;)
        {
            if (carried.Length >= Limits.LineBytes)
            {
                throw source.Error(
                    line,
                    null,
                    $"the row is over {Limits.LineBytes >> 20} MiB long, which is the limit; look for a lone quote.");
            }

            int wanted = Math.Max(size, Math.Min(2 * carried.Length, Limits.LineBytes));
            byte[] buffer = Buffers.Rent(wanted);
            carried.CopyTo(buffer, 0);
            int length = carried.Length + Fill(text, buffer.AsSpan(carried.Length..wanted));
            ended = length < wanted;

            // A carriage return at the very end may be half of a line end.
            int whole =
                ended ? length : findRecords(buffer.AsSpan(0, buffer[length - 1] == '\r' ? length - 1 : length));
            carried = buffer[whole..length];
            var chunk = new TextChunk(buffer, whole, line, ended);
            RefuseInvalidUtf8(chunk);
            line += chunk.LineCount;
            yield return chunk;
        }
    }

    private Stream Open()
    {
        Stream bytes = source.Open();
        source.Fill(bytes, new byte[_marked?.Preamble.Length ?? 0]);
        if (Encoding is UTF8Encoding)
        {
            return bytes;
        }

        var strict = (Encoding)Encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        return Encoding.CreateTranscodingStream(bytes, strict, Encoding.UTF8);
    }

    private int Fill(Stream text, Span<byte> buffer)
    {
        try
        {
            return source.Fill(text, buffer);
        }
        catch (DecoderFallbackException error)
        {
            throw Undecodable(null, error.BytesUnknown is [byte first, ..] ? first : default);
        }
    }

    private void RefuseInvalidUtf8(TextChunk chunk)
    {
        // Zeros are valid UTF-8. One may be a stray mark in a value, but no text starts with several.
        if (chunk.FirstLine == 1 && chunk.Bytes[..Math.Min(chunk.Length, source.Head.Length)].Count((byte)0) > 1)
        {
            throw source.Error(
                null,
                null,
                "this is binary data, or text in an encoding such as utf-16; save it as CSV, Parquet, Arrow or LIBSVM, "
                + $"or {options.Advice.Encoding}.");
        }

        if (!Utf8.IsValid(chunk.Bytes))
        {
            Utf8.ToUtf16(chunk.Bytes, new char[chunk.Length], out int valid, out _, replaceInvalidSequences: false);
            throw Undecodable(chunk.FirstLine + TextChunk.CountLineEnds(chunk.Bytes[..valid]), chunk.Bytes[valid]);
        }
    }

    private DataFileException Undecodable(long? line, byte value)
    {
        string fix = _marked is null
            ? $"save the file as UTF-8, or {options.Advice.Encoding} for the encoding that it has, such as windows-1252"
            : $"remove its byte-order mark and {options.Advice.Encoding}, or save it again as UTF-8";
        return source.Error(line, null, $"the byte 0x{value:X2} is not {Encoding.WebName} text; {fix}.");
    }
}
