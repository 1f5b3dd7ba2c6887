using System.Buffers;
using System.Text;
using Kindling.Data.Table;

namespace Kindling.Data.Sources;

/// <summary>A text file in any encoding, cut into chunks of UTF-8 that end where a record does.</summary>
internal sealed class TextFile(Source source, ReadOptions options)
{
    private const int SampleChunkBytes = 64 << 10;
    private const int SampledLines = 50;
    private const int MostSampledBytes = 16 << 20;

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
            byte[] buffer = ArrayPool<byte>.Shared.Rent(wanted);
            carried.CopyTo(buffer, 0);
            int length = carried.Length + source.Fill(text, buffer.AsSpan(carried.Length..wanted));
            ended = length < wanted;

            // A carriage return at the very end may be half of a line end.
            int whole =
                ended ? length : findRecords(buffer.AsSpan(0, buffer[length - 1] == '\r' ? length - 1 : length));
            carried = buffer[whole..length];
            var chunk = new TextChunk(buffer, whole, line, ended);
            line += chunk.LineCount;
            yield return chunk;
        }
    }

    private Stream Open()
    {
        (Encoding? encoding, int mark) = source.Head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ when options.Encoding is not null => (options.Encoding, 0),
            [> 0, 0, > 0, 0, ..] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        Stream bytes = source.Open();
        source.Fill(bytes, new byte[mark]);
        return encoding is null ? bytes : Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8);
    }
}
