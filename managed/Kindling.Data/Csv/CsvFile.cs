using System.Runtime.CompilerServices;
using Kindling.Data.Sources;
using Kindling.Data.Table;
using static System.FormattableString;
using static Kindling.Phrases;

namespace Kindling.Data.Csv;

/// <summary>A file of separated values.</summary>
internal sealed class CsvFile : PartFile
{
    // A chunk of a wide table still needs enough rows to be worth handing on.
    private const int FewestChunkRows = 512;
    private const int BytesPerValue = 8;
    private const int MostChunkBytes = 32 << 20;

    private readonly TextFile _text;
    private readonly Dialect _dialect;
    private readonly SampledRow _first;
    private readonly SampledRow? _title;
    private readonly bool _isLeader;
    private readonly bool _isInDoubt;

    /// <param name="source">The file.</param>
    /// <param name="options">What is known of it.</param>
    /// <param name="text">Its text.</param>
    /// <param name="sample">Its first records, of which there must be one.</param>
    /// <param name="leader">The first file of its table, which says whether there are headers.</param>
    public CsvFile(Source source, ReadOptions options, TextFile text, CsvSample sample, CsvFile? leader)
        : base(source, options)
    {
        (_text, _dialect, _isLeader) = (text, sample.Dialect, leader is null);
        if (sample.OtherFormat is { } format)
        {
            throw source.Error(null, null, $"this is {format}; save it as CSV or Parquet.");
        }

        var rules = new HeaderRules(sample.Rows);
        int start = options.HeaderLine is null && leader?.HasHeader != false ? rules.FindStart() : 0;
        (_first, _title) = (sample.Rows[start], start > 0 ? sample.Rows[0] : null);
        HasHeader = leader?.HasHeader
            ?? (options.HeaderLine is { } line ? line > 0 : options.ColumnNames is null && rules.IsHeader(start));
        if (_first.Fault is { } fault)
        {
            throw source.Error(_first.Line, null, fault);
        }

        if (options.HeaderLine > 0 && options.HeaderLine != _first.Line)
        {
            throw source.Error(options.HeaderLine, null, "this line holds no column names.");
        }

        if (start > 0 && rules.MaySkipRows(start, HasHeader))
        {
            throw source.Error(
                sample.Rows[0].Line,
                null,
                Invariant($"the lines above line {_first.Line} may be a title, or hold rows; remove what is no part ")
                + $"of the table, or {options.Advice.Header}.");
        }

        // A likely header may yet be borne out by the names that are asked for.
        _isInDoubt =
            _isLeader && options is { HeaderLine: null, ColumnNames: null } && rules.IsAmbiguous(start, HasHeader);
        if (_isInDoubt && !(HasHeader && Enumerable.Range(0, _first.Cells.Length).Any(_first.IsName)))
        {
            throw HeaderOrRow();
        }

        OwnNames = options.ColumnNames?.Select(Spellings.Tidy).ToArray()
            ?? (HasHeader ? NamesIn(sample.Rows[start..]) : leader?.OwnNames ?? Numbered(_first.Cells.Length));
    }

    public override IReadOnlyList<string> OwnNames { get; }

    public bool HasHeader { get; }

    /// <summary>Whether it has the separator that spreadsheets use where the decimal mark is a comma.</summary>
    public bool HasSemicolons => _dialect.Separator == ';';

    protected override long? HeaderLine => HasHeader ? _first.Line : null;

    protected override string HintForAbsentColumn =>
        Options.ColumnNames is not null ? ""
        : HasHeader ? $" If the names are on another line, or on none, {Options.Advice.Header}."
        : $" The file is read as having no header; {Options.Advice.Names}, or if it has one, {Options.Advice.Header}.";

    public override IEnumerable<(long? Line, string? Column, string Text)> Warnings()
    {
        static (long?, string?, string) At(SampledRow row, string text) => (row.Line, null, text);

        string ifWrong = $"if that is wrong, {Options.Advice.Header}.";
        if (_title is not null)
        {
            yield return At(
                _title, Invariant($"skipped as a title, since the table starts on line {_first.Line}; {ifWrong}"));
        }

        if (_isLeader && Options is { HeaderLine: null, ColumnNames: null } && (!HasHeader || _first.HasQuantity))
        {
            yield return At(_first, HasHeader
                ? $"these numbers are read as column names; {ifWrong}"
                : $"this is read as a row and not a header, "
                    + $"so the columns are {OwnNames[0]} to {OwnNames[^1]}; {ifWrong}");
        }

        foreach (int position in Enumerable.Range(0, OwnNames.Count).Where(position => OwnNames[position] == ""))
        {
            yield return At(_first, Invariant($"column {position + 1} has no name, so it is left out."));
        }
    }

    /// <summary>Refuses a header that may be a row, unless the label or a model's feature is named in it.</summary>
    public void ConfirmHeader(ColumnRequest[] requests)
    {
        // A label that is a number may be meant as a position.
        bool IsKnownName(ColumnRequest request) => Match(request.Name) is [int position]
            && (request.IsLabel ? _first.IsName(position) : request.Trained?.Name is not null);
        if (_isInDoubt && !requests.Any(IsKnownName))
        {
            throw HeaderOrRow();
        }
    }

    public override long CountLines() => _text.CountLines();

    public override IEnumerable<Func<Piece>> Split(FilePlan plan, long from, long to)
    {
        from = Math.Max(from, _first.Line + (HasHeader ? 1 : 0));
        long rows = Math.Clamp(to - from, 1, FewestChunkRows);
        int chunkBytes = Options.ChunkBytes < FewestChunkRows * BytesPerValue
            ? Options.ChunkBytes
            : (int)Math.Max(Options.ChunkBytes, Math.Min(rows * OwnNames.Count * BytesPerValue, MostChunkBytes));
        TextFile.RecordFinder findRecords = OwnNames.Count > 1
            ? _dialect.WholeRecords
            : text => LengthBeforeBlankLines(text[.._dialect.WholeRecords(text)]);
        return _text.Split(chunkBytes, findRecords, from, to, chunk => Parse(chunk, plan, from, to));
    }

    // In a file of one column a blank line matters, so it must go in the chunk of the row below it.
    private static int LengthBeforeBlankLines(ReadOnlySpan<byte> lines)
    {
        int last = lines.LastIndexOfAnyExceptInRange((byte)0, (byte)' ');
        int end = last < 0 ? 0 : last + lines[last..].IndexOfAny((byte)'\n', (byte)'\r');
        return last < 0 ? 0 : end + TextChunk.LineEndLength(lines[end..]);
    }

    private static string[] Numbered(int count) => [.. Enumerable.Range(0, count).Select(NameAt)];

    private static string NameAt(int position) => Invariant($"column{position + 1}");

    /// <summary>
    /// The names in the first of some rows. Unnamed columns at the left are an index, as pandas and R write one, and
    /// empty ones only make room. Any other is named for its position.
    /// </summary>
    private static string[] NamesIn(List<SampledRow> rows)
    {
        string[] names = rows[0].Cells[..rows[0].Extent];
        for (int position = Array.FindIndex(names, name => name != ""); position < names.Length; position++)
        {
            if (names[position] == "" && rows.Exists(row => row.IsWord(position) || row.IsQuantity(position)))
            {
                names[position] = NameAt(position);
            }
        }

        return names;
    }

    private DataFileException HeaderOrRow() => Source.Error(
        _first.Line, null, $"{QuotedList(_first.Cells)} may be column names or a row; {Options.Advice.Header}.");

    private Piece Parse(TextChunk chunk, FilePlan plan, long from, long to)
    {
        // Each field of a row takes a byte at least, however many blank lines there are.
        int width = OwnNames.Count;
        long lines = Math.Clamp(to - chunk.FirstLine, 0, chunk.LineCount);
        var piece = new Piece(plan, (int)Math.Min(lines, (chunk.Length + 1) / width));
        var records = new CsvRecords(chunk.Buffer, chunk.Length, chunk.FirstLine, _dialect);
        while (records.MoveNext() && records.Line < to)
        {
            long line = records.Line;
            if (records.Fault is { } fault)
            {
                throw Source.Error(line, null, fault);
            }

            if (line < from || (records.IsEmptyFrom(0) && (plan.Required.Length > 0 || records.FieldCount < width)))
            {
                continue;
            }

            if (HasRightShape(records, width))
            {
                ParseRow(records, plan, piece);
                piece.EndRow(line);
            }
            else
            {
                piece.Report(line, null, WhyMisshapen(records, width));
            }
        }

        return piece;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ParseRow(CsvRecords records, FilePlan plan, Piece piece)
    {
        Span<double> values = piece.Values[piece.RowCount..];
        (ColumnParser[] parsers, int capacity) = (piece.Parsers, piece.Capacity);
        foreach ((int column, int position) in plan.FromFile)
        {
            values[column * capacity] = parsers[column].Parse(records[position], records.Line);
        }
    }

    private static bool HasRightShape(CsvRecords records, int width) =>
        records.FieldCount >= width && records.IsEmptyFrom(width) && !(width == 1 && records.FollowsBlankLine);

    private string WhyMisshapen(CsvRecords records, int width)
    {
        if (width == 1 && records.IsEmptyFrom(width))
        {
            return "in a file of one column, the blank line above may be a row; write NA or remove it.";
        }

        string model = Options.ColumnNames is not null ? "the list of names"
            : Invariant($"{(HasHeader ? "the header on " : "")}line {_first.Line}");
        string fix = records.FieldCount > width
            ? "name every column, and put quotes round any value that holds the separator."
            : "give every field, empty where it is missing.";
        return $"{model} has {Count(width, "field")} but this row has {Number(records.FieldCount)}; {fix}";
    }
}
