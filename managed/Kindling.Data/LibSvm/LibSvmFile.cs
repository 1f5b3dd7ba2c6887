using System.Globalization;
using Kindling.Data.Inference;
using Kindling.Data.Sources;
using Kindling.Data.Table;

namespace Kindling.Data.LibSvm;

/// <summary>Lines of a label, perhaps <c>qid:QUERY</c>, and then <c>INDEX:VALUE</c> for each feature present.</summary>
internal sealed class LibSvmFile(Source source, ReadOptions options, TextFile text, bool hasQueries)
    : PartFile(source, options)
{
    public const string Label = "label";
    public const string Query = "qid";
    public const string Features = "features";

    public override IReadOnlyList<string> OwnNames { get; } = hasQueries ? [Features, Label, Query] : [Features, Label];

    /// <summary>The file, if the first line that holds more than a label has a pair after it.</summary>
    public static LibSvmFile? TryOpen(Source source, ReadOptions options, TextFile text, ReadOnlySpan<byte> sample)
    {
        while (!sample.IsEmpty)
        {
            ReadOnlySpan<byte> line = NextLine(ref sample);
            ReadOnlySpan<byte> word = NextWord(ref line);
            word =
                IsNumber(word) || line.IndexOfAnyExcept(" \t"u8) >= 0 && IsLabelList(word) ? NextWord(ref line) : word;
            if (!word.IsEmpty)
            {
                bool query = word.StartsWith("qid:"u8);
                bool pair = word.IndexOf((byte)':') is > 0 and int colon
                    && IsNumber(word[..colon]) && IsNumber(word[(colon + 1)..]) && !word.Contains((byte)',');
                return query || pair ? new LibSvmFile(source, options, text, query) : null;
            }
        }

        return null;
    }

    public override long CountLines() => text.CountLines();

    public override IEnumerable<Func<Piece>> Split(FilePlan plan, long from, long to) =>
        text.Split(Options.ChunkBytes, TextFile.WholeLines, from, to, chunk => Parse(chunk, plan, from, to));

    private static bool IsNumber(ReadOnlySpan<byte> word) => !word.Contains((byte)',') && TryParse(word, out _);

    private static bool IsLabelList(ReadOnlySpan<byte> word) => word.IndexOfAnyExcept("0123456789,"u8) < 0;

    private static bool TryParse(ReadOnlySpan<byte> word, out double value) =>
        (PlainNumber.TryParse(word, decimalComma: false, out value, out Shape shape) && shape != Shape.CommaNumber)
        || double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    /// <summary>Takes a line from the text, and gives it without its comment.</summary>
    private static ReadOnlySpan<byte> NextLine(scoped ref ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> line = text.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and int end ? text[..end] : text;
        text = text[(line.Length + TextChunk.LineEndLength(text[line.Length..]))..];
        return line.IndexOf((byte)'#') is >= 0 and int comment ? line[..comment] : line;
    }

    private static ReadOnlySpan<byte> NextWord(scoped ref ReadOnlySpan<byte> line)
    {
        line = line.TrimStart(" \t"u8);
        ReadOnlySpan<byte> word = line.IndexOfAny((byte)' ', (byte)'\t') is >= 0 and int end ? line[..end] : line;
        line = line[word.Length..];
        return word;
    }

    private Piece Parse(TextChunk chunk, FilePlan plan, long from, long to)
    {
        var piece = new Piece(plan, chunk.LineCount);
        bool hasFeatures = plan.FromFile.Any(place => OwnNames[place.Position] == Features);
        float[] sentinels = Sentinels.Of(Options.Missing, ColumnType.Number, default);
        (List<long> offsets, List<int> indices, List<float> values) = ([0], [], []);
        List<float> remainders = [];
        ReadOnlySpan<byte> rest = chunk.Bytes;
        for (long line = chunk.FirstLine; !rest.IsEmpty && line < to; line++)
        {
            ReadOnlySpan<byte> pairs = NextLine(ref rest);
            if (line < from || pairs.IndexOfAnyExcept(" \t"u8) < 0 || !ReadTargets(ref pairs, line, plan, piece))
            {
                continue;
            }

            while (hasFeatures && NextWord(ref pairs) is [_, ..] pair)
            {
                (int index, double value) = ReadPair(pair, line);
                indices.Add(index);
                values.Add(sentinels.Contains((float)value) ? float.NaN : (float)value);
                remainders.Add(Float32.RemainderOf(value));
            }

            offsets.Add(indices.Count);
        }

        piece.Sparse = hasFeatures
            ? new SparseRows([.. offsets], [.. indices], [.. values], Float32.Keep([.. remainders]))
            : null;
        return piece;
    }

    /// <summary>Takes the label and the query from the line, and says whether the row is kept.</summary>
    private bool ReadTargets(ref ReadOnlySpan<byte> pairs, long line, FilePlan plan, Piece piece)
    {
        ReadOnlySpan<byte> after = pairs;
        ReadOnlySpan<byte> label = NextWord(ref after);
        label = label.Contains((byte)':') ? [] : label;
        after = pairs = label.IsEmpty ? pairs : after;
        ReadOnlySpan<byte> query = NextWord(ref after);
        query = hasQueries && query.StartsWith("qid:"u8) ? query["qid:".Length..] : [];
        pairs = query.IsEmpty ? pairs : after;
        if (label.Contains((byte)','))
        {
            throw Source.Error(
                line, Label, $"{Phrases.Quote(Cell.Decode(label))} is a list, but a row takes one label.");
        }

        foreach ((int column, int position) in plan.FromFile)
        {
            piece.Values[(column * piece.Capacity) + piece.RowCount] =
                piece.Parsers[column].Parse(
                    OwnNames[position] switch { Label => label, Query => query, _ => [] }, line);
        }

        return piece.EndRow(line);
    }

    private (int Index, double Value) ReadPair(ReadOnlySpan<byte> pair, long line)
    {
        int colon = pair.IndexOf((byte)':');
        if (colon <= 0
            || !ulong.TryParse(pair[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out ulong index)
            || !TryParse(pair[(colon + 1)..], out double value))
        {
            throw Source.Error(line, null, $"{Phrases.Quote(Cell.Decode(pair))} is not INDEX:VALUE.");
        }

        return index < Limits.SparseIndex ? ((int)index, value) : throw Source.Error(
            line,
            null,
            $"the index {index} is not below {Phrases.Number(Limits.SparseIndex)}, which is the limit; "
            + "number the features without gaps, or hash them to fewer.");
    }
}
