using Apache.Arrow;
using Kindling.Data.Inference;
using Kindling.Data.Sources;
using Kindling.Data.Table;

namespace Kindling.Data.Arrow;

/// <summary>
/// A file that gives Arrow batches. An array or a vector NAME is spread into NAME_0, NAME_1 and so on.
/// </summary>
internal sealed class TypedFile : PartFile
{
    private const int CellsPerPiece = 1 << 20;
    private const int MostRowsPerPiece = 1 << 16;

    private readonly IBatchFile _file;
    private readonly Schema _schema;

    // For each field, the elements of its vectors, or null if it is not spread.
    private readonly int?[] _widths;
    private readonly (int Field, int Element)[] _origins;

    public TypedFile(Source source, ReadOptions options, IBatchFile file)
        : base(source, options)
    {
        _file = file;
        (_schema, IsEmpty) = Guard(file.Describe);
        _widths = [.. _schema.FieldsList.Select((_, field) => Guard(() => FindWidth(field)))];
        if (_widths.Sum(width => width ?? 1L) > Limits.Columns)
        {
            throw source.Error(null, null, $"with each element of a vector as one, {Limits.TooManyColumns}");
        }

        _origins = [.. _widths.SelectMany(
            (width, field) => Enumerable.Range(0, width ?? 1).Select(element => (field, element)))];
        OwnNames = [.. _origins.Select(origin => _widths[origin.Field] is null
            ? NameOf(origin.Field)
            : ArrowVectors.ElementName(NameOf(origin.Field), origin.Element))];
    }

    public override IReadOnlyList<string> OwnNames { get; }

    public override bool IsEmpty { get; }

    public override IEnumerable<(long? Line, string? Column, string Text)> Warnings()
    {
        foreach (Field field in _schema.FieldsList.Where(IsUnnamedIndex))
        {
            yield return (null, field.Name, "it is an index that pandas wrote, so it is left out.");
        }
    }

    public override IReadOnlyList<string> Indexes => [.. Identifiers.DeclaredIn(_schema).Select(Spellings.Tidy)];

    public override long CountLines() => Guard(_file.CountRows);

    public override IEnumerable<string> ElementsOf(string name) => OwnNames.Where((_, position) =>
        NameOf(_origins[position].Field).Equals(name, StringComparison.OrdinalIgnoreCase));

    // A batch's memory is freed before the next is read, so its pieces are made here and not in the jobs.
    public override IEnumerable<Func<Piece>> Split(FilePlan plan, long from, long to)
    {
        ILookup<int, (int Column, int Element)> wanted = plan.FromFile.ToLookup(
            place => _origins[place.Position].Field, place => (place.Column, _origins[place.Position].Element));
        int[] fields = [.. wanted.Select(columns => columns.Key).Order()];
        int pieceRows = Math.Clamp(CellsPerPiece / Math.Max(1, plan.Columns.Length), 16, MostRowsPerPiece);
        using IEnumerator<Piece> pieces = _file.Read(fields, Math.Max(from, 1) - 1, pieceRows)
            .TakeWhile(batch => batch.FirstRow + 1 < to)
            .SelectMany(Pieces)
            .GetEnumerator();
        while (Guard(pieces.MoveNext))
        {
            Piece piece = pieces.Current;
            yield return () => piece;
        }

        IEnumerable<Piece> Pieces(Batch batch)
        {
            Action<int, long, Piece>[] readers =
                [.. fields.Select((field, index) => ReaderOf(batch.Arrays[index], field, [.. wanted[field]]))];
            long end = Math.Min(to, batch.FirstRow + batch.Length + 1);
            for (long line = Math.Max(from, batch.FirstRow + 1); line < end; line += pieceRows)
            {
                var piece = new Piece(plan, (int)Math.Min(pieceRows, end - line));
                System.Array.ForEach(readers, read => read((int)(line - batch.FirstRow - 1), line, piece));
                EndRows(piece, line);
                yield return piece;
            }
        }
    }

    private static bool IsUnnamedIndex(Field field) =>
        field.Name.StartsWith("__index_level_", StringComparison.Ordinal);

    /// <summary>Takes each row of a full piece, moving it up over any that were skipped.</summary>
    private static void EndRows(Piece piece, long firstLine)
    {
        Span<double> values = piece.Values;
        for (int row = 0; row < piece.Capacity; row++)
        {
            for (int start = 0; piece.RowCount < row && start < values.Length; start += piece.Capacity)
            {
                values[start + piece.RowCount] = values[start + row];
            }

            piece.EndRow(firstLine + row);
        }
    }

    private string NameOf(int field) =>
        IsUnnamedIndex(_schema.FieldsList[field]) ? "" : Spellings.Tidy(_schema.FieldsList[field].Name);

    /// <summary>The first row that has any elements decides.</summary>
    private int? FindWidth(int field)
    {
        IEnumerable<Batch> batches =
            ArrowVectors.Holds(_schema.FieldsList[field].DataType) ? _file.Read([field], 0, batchRows: 64) : [];
        int? found = null;
        foreach (int? width in batches.SelectMany(batch => new ArrowVectors(batch.Arrays[0], NameOf(field)).Widths))
        {
            found = width ?? found;
            if (found > 0)
            {
                break;
            }
        }

        return found;
    }

    /// <summary>
    /// Gives a way to fill some columns of a piece, from a row of the array that is on a line of the file.
    /// </summary>
    private Action<int, long, Piece> ReaderOf(IArrowArray array, int field, (int Column, int Element)[] columns)
    {
        string name = NameOf(field);
        if (_widths[field] is int width)
        {
            var vectors = new ArrowVectors(array, name);
            return (row, line, piece) => ReadVectors(vectors, (name, width), columns, row, line, piece);
        }

        var cells = new TypedCells(array, name, _schema.FieldsList[field]);
        return (row, line, piece) => System.Array.ForEach(columns, place => cells.Read(
            row, piece.Values.Slice(place.Column * piece.Capacity, piece.Capacity), line, piece.Parsers[place.Column]));
    }

    private void ReadVectors(
        ArrowVectors vectors,
        (string Name, int Width) field,
        (int Column, int Element)[] columns,
        int firstRow,
        long firstLine,
        Piece piece)
    {
        Span<double> elements = new double[field.Width];
        Span<double> values = piece.Values;
        for (int row = 0; row < piece.Capacity; row++)
        {
            long line = firstLine + row;
            if (vectors.WidthOf(firstRow + row) is not int width)
            {
                elements.Fill(double.NaN);
            }
            else
            {
                vectors.Read(firstRow + row, width == field.Width ? elements : throw Source.Error(
                    line,
                    field.Name,
                    $"it has {Phrases.Count(width, "element")}, but other rows have {Phrases.Number(field.Width)}; "
                    + $"give all one length, or {Options.Advice.Drop(field.Name)}."));
            }

            foreach ((int column, int element) in columns)
            {
                (ColumnParser parser, double value) = (piece.Parsers[column], elements[element]);
                values[(column * piece.Capacity) + row] = TypedCells.NeedsSpelling(parser.Plan)
                    ? parser.Parse(System.Text.Encoding.UTF8.GetBytes(ValueText.Spell(value)), line)
                    : TypedCells.Add(parser, Shape.Number, value, line, ValueText.Spell);
            }
        }
    }

    /// <summary>The libraries that read these formats throw all kinds of exception for a damaged file.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (DataValidationException error)
        {
            string cause = char.ToLowerInvariant(error.Reason[0]) + error.Reason[1..^1];
            throw Source.Error(null, error.Column, $"{cause}; {Options.Advice.Drop(error.Column!)}.", error);
        }
        catch (Exception error) when (error is not (DataFileException or DllNotFoundException))
        {
            throw Source.Error(null, null, $"the file is cut short, damaged or unsupported. {error.Message}", error);
        }
    }
}
