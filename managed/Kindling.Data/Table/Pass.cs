using Kindling.Data.Inference;

namespace Kindling.Data.Table;

/// <summary>Parses some rows of a table's files once, and keeps them.</summary>
internal sealed class Pass
{
    private readonly DataFile _table;
    private readonly NameIndex?[] _categories;
    private readonly Dictionary<int, long> _ends;

    public Pass(
        DataFile table,
        ColumnPlan[] columns,
        RowRange range,
        CancellationToken cancellationToken,
        TotalsRow[]? leftOut = null)
    {
        (_table, Columns) = (table, columns);
        _ends = (leftOut ?? []).ToDictionary(row => row.Place.File, row => row.Place.Line);
        _categories = [.. columns.Select(column => column.IsText ? new NameIndex() : null)];
        Store = new PieceStore(table.Options.MemoryLimit);
        Findings = new Findings
        {
            Tallies = new ShapeCounts[columns.Length],
            Categories = [.. _categories.Select(index => index?.Names ?? [])],
        };
        try
        {
            using IEnumerator<Func<Piece>> jobs = Jobs(range, cancellationToken).GetEnumerator();
            new OrderedWork<Piece>(jobs, Take)
                .Run(table.Options.Threads > 0 ? table.Options.Threads : Environment.ProcessorCount);
        }
        catch
        {
            Store.Dispose();
            throw;
        }

        foreach (ref ShapeCounts tally in Findings.Tallies.AsSpan())
        {
            tally ??= new ShapeCounts();
        }
    }

    public ColumnPlan[] Columns { get; }

    /// <summary>The rows. Text is kept as places in the categories of <see cref="Findings"/>.</summary>
    public PieceStore Store { get; }

    public Findings Findings { get; }

    private IEnumerable<Func<Piece>> Jobs(RowRange range, CancellationToken cancellationToken)
    {
        for (int file = 0; file < _table.Sources.Count; file++)
        {
            (long from, long to) = range.In(file);
            to = Math.Min(to, _ends.GetValueOrDefault(file, to));
            if (from >= to || _table.Part(file) is not { IsEmpty: false } part)
            {
                continue;
            }

            foreach (Func<Piece> job in part.Split(new FilePlan(part, file, Columns), from, to))
            {
                cancellationToken.ThrowIfCancellationRequested();
                yield return job;
            }
        }
    }

    private void Take(Piece piece)
    {
        for (int column = 0; column < Columns.Length; column++)
        {
            if (_categories[column] is { } categories)
            {
                Renumber(piece, column, categories);
            }
        }

        int width = piece.Sparse is { Indices: [_, ..] indices } ? indices.Max() + 1 : 0;
        ShapeCounts[] tallies = Array.ConvertAll(piece.Parsers, parser => parser.Counted);
        if (Findings.Tallies is [null, ..])
        {
            // The first piece's become the table's, which spares a copy for each of what may be 100,000 columns.
            tallies.CopyTo(Findings.Tallies, 0);
            tallies = [];
        }

        Findings.Append(tallies, piece.RowCount, piece.SkippedCount, width, piece.Problems);
        Findings.HasFirstFeature = Findings.HasFirstFeature || piece.Sparse?.Indices.Contains(0) == true;
        Store.Add(piece);
        piece.Release();
    }

    /// <summary>Takes a piece's own codes to the table's. A name that only skipped rows use is left out.</summary>
    private void Renumber(Piece piece, int column, NameIndex categories)
    {
        List<string> names = piece.Parsers[column].Names;
        int?[] codes = new int?[names.Count];
        foreach (ref double value in piece.Values.Slice(column * piece.Capacity, piece.RowCount))
        {
            value = double.IsNaN(value) ? value : codes[(int)value] ??= categories.Add(names[(int)value]);
        }

        // There may be as many queries as rows.
        if (categories.Names.Count > Limits.Categories && !Columns[column].Request.IsRequired)
        {
            string name = Columns[column].Name;
            throw _table.Sources[piece.File].Error(
                null,
                name,
                $"it has more than {Phrases.Number(Limits.Categories)} categories, which is the limit; "
                + $"{_table.Options.Advice.Drop(name)}.");
        }
    }
}
