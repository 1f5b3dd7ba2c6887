using System.Runtime.InteropServices;
using Kindling.Data.Inference;

namespace Kindling.Data.Table;

/// <summary>Consecutive rows of one file, as one thread parses them: a double for each row and column.</summary>
internal sealed class Piece
{
    private readonly FilePlan _plan;
    private readonly byte[] _bytes;
    private readonly (int Column, ColumnParser.Meaning Meaning)[] _fromFolders;
    private readonly int[] _required;

    public Piece(FilePlan plan, int capacity)
    {
        (_plan, Capacity, _required) = (plan, capacity, plan.Required);
        Parsers = [.. plan.Columns.Select(column => new ColumnParser(column, plan.File))];
        _bytes = Buffers.Rent(checked(capacity * Parsers.Length * sizeof(double)));
        _fromFolders =
            [.. plan.FromFolders.Select(
                pair => (pair.Column, Parsers[pair.Column].Interpret(pair.Value, false, line: 0)))];
    }

    public int File => _plan.File;

    public int Capacity { get; }

    public int RowCount { get; private set; }

    /// <summary>The rows that were left out for having no label.</summary>
    public int SkippedCount { get; private set; }

    public ColumnParser[] Parsers { get; }

    public LineIndex Lines { get; } = new();

    /// <summary>The features of LIBSVM rows.</summary>
    public SparseRows? Sparse { get; set; }

    /// <summary>The first malformed row, and the first that lacks each required value.</summary>
    public List<Problem> Problems { get; } = [];

    /// <summary>Row r of column c is element c * <see cref="Capacity"/> + r.</summary>
    public Span<double> Values => MemoryMarshal.Cast<byte, double>(Bytes.Span);

    public Memory<byte> Bytes => _bytes.AsMemory(0, Capacity * Parsers.Length * sizeof(double));

    /// <summary>The bytes, in an array that outlives the piece.</summary>
    public byte[] Detach() => Buffers.IsPooled(_bytes) ? Bytes.ToArray() : _bytes;

    /// <summary>Takes the row that has been written at <see cref="RowCount"/>, unless it is to be skipped.</summary>
    public bool EndRow(long line)
    {
        Span<double> values = Values;
        foreach ((int column, ColumnParser.Meaning meaning) in _fromFolders)
        {
            values[(column * Capacity) + RowCount] = Parsers[column].Add(meaning, line);
        }

        foreach (int column in _required)
        {
            if (!double.IsNaN(values[(column * Capacity) + RowCount]))
            {
                continue;
            }

            if (Parsers[column].Plan is { Request.IsLabel: true, Options.SkipUnlabelled: true })
            {
                SkippedCount++;
                return false;
            }

            ReportMissing(Parsers[column].Plan, line);
        }

        Lines.AddRow(line);
        RowCount++;
        return true;
    }

    public void Report(long line, string? column, string cause) =>
        new Problem(new Place(File, line), column, cause).AddTo(Problems);

    public void Release() => Buffers.Return(_bytes);

    private void ReportMissing(ColumnPlan column, long line)
    {
        string fix = column.Request.IsLabel
            ? $", or {column.Options.Advice.SkipUnlabelled} to leave out such rows."
            : " or remove the row.";
        Report(line, column.Name, $"the value is missing; fill it in{fix}");
    }
}

/// <summary>Compressed sparse rows.</summary>
internal sealed record SparseRows(long[] Offsets, int[] Indices, float[] Values, float[] Remainders);
