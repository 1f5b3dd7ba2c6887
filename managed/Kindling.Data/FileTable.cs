using Apache.Arrow;
using Kindling.Data.Inference;
using Kindling.Data.LibSvm;
using Kindling.Data.Table;

namespace Kindling.Data;

/// <summary>
/// The parsed rows of a <see cref="DataFile"/>. Beyond <see cref="ReadOptions.MemoryLimit"/> they are in a temporary
/// file, which goes when the table is collected.
/// </summary>
public sealed class FileTable
{
    private readonly DataFile _file;
    private readonly PieceStore _store;
    private readonly TableColumn[] _columns;
    private readonly Dictionary<string, TableColumn> _byName;

    internal FileTable(DataFile file, PieceStore store, Findings findings, TableColumn[] columns)
    {
        (_file, _store) = (file, store);
        _columns = System.Array.FindAll(columns, column => !file.IsSparse || column.Name != LibSvmFile.Features);
        _byName = columns.DistinctBy(column => column.Name).ToDictionary(column => column.Name);
        (WholeRowCount, SparseWidth, HasFirstFeature) =
            (findings.RowCount, findings.SparseWidth, findings.HasFirstFeature);
    }

    /// <summary>
    /// The rows in order: at least one batch, each valid until the next is asked for. Numbers are doubles, with NaN
    /// where missing, and a text column has one sorted dictionary. The features of a LIBSVM file are left out.
    /// </summary>
    public IEnumerable<RecordBatch> Batches => BatchesOf(_columns);

    /// <summary>The number of rows in all batches.</summary>
    public long RowCount => _store.RowCount;

    /// <summary>The rows of all workers.</summary>
    internal long WholeRowCount { get; }

    /// <summary>The number of features in a LIBSVM file.</summary>
    internal int SparseWidth { get; }

    /// <summary>Whether any row of a LIBSVM file has the index 0.</summary>
    internal bool HasFirstFeature { get; }

    /// <summary>Whether float32 has rounded a feature of a LIBSVM file.</summary>
    internal bool HasRemainders => _store.Entries.Any(entry => entry.Sparse?.Remainders.Length > 0);

    /// <summary>Whether the rows are in a temporary file.</summary>
    internal bool IsSpooled => _store.IsSpooled;

    internal TableColumn this[string name] => _byName[name];

    /// <summary>Where a row, counted from zero, starts: such as <c>train.csv, line 12</c>.</summary>
    public string PlaceOf(long row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, RowCount);
        return _file.Describe(_store.PlaceOf(row));
    }

    /// <summary>For each row its number, or its place in the column's categories, or NaN if it is missing.</summary>
    internal IEnumerable<double> Numbers(string name) => Numbers(this[name]);

    /// <summary>The same for the last column that was asked for, whose name an earlier one may have too.</summary>
    internal IEnumerable<double> NumbersOfLast() => Numbers(_columns[^1]);

    /// <summary>
    /// Some columns, with Booleans, dates and times as the numbers that are stored, which need no copy.
    /// </summary>
    internal IEnumerable<RecordBatch> AsModelSees(IEnumerable<string> names) =>
        BatchesOf([.. names.Select(name => this[name].AsModelSees())]);

    /// <summary>The features of a LIBSVM file, without those from some index up.</summary>
    internal IEnumerable<SparseBlock> SparseBlocks(int width)
    {
        (long[] offsets, int[] indices, float[] values, float[] remainders) = ([], [], [], []);
        foreach (var kept in _store.Entries.Select(entry => entry.Sparse!.Value))
        {
            var block = new SparseBlock(
                _store.Read(kept.Offsets, .., ref offsets),
                _store.Read(kept.Indices, .., ref indices),
                _store.Read(kept.Values, .., ref values),
                width)
            {
                Remainders = _store.Read(kept.Remainders, .., ref remainders),
            };
            yield return SparseWidth > width ? block.WithoutExtraColumns() : block;
        }
    }

    private IEnumerable<double> Numbers(TableColumn column) => _store.ReadColumn(column.Index).Select(column.ValueOf);

    private IEnumerable<RecordBatch> BatchesOf(TableColumn[] columns)
    {
        var schema = new Schema(columns.Select(column => new Field(column.Name, column.ArrowType, true)), null);
        byte[] buffer = [];
        Func<int, Memory<byte>>[] allocators = [.. columns.Select(_ => Allocator())];
        foreach (PieceStore.Entry entry in _store.Entries)
        {
            ReadOnlyMemory<byte> values = _store.Read(entry.Values, .., ref buffer);
            yield return new RecordBatch(
                schema,
                columns.Zip(allocators, (column, allocate) =>
                    column.ToArrow(values[entry.RangeOf(column.Index)], allocate)),
                entry.RowCount);
        }

        if (RowCount == 0)
        {
            yield return new RecordBatch(schema, columns.Select(column => column.ToArrow(default, Allocator())), 0);
        }
    }

    /// <summary>A spooled table is read many times and never kept, so its batches share their memory.</summary>
    private Func<int, Memory<byte>> Allocator()
    {
        byte[] shared = [];
        return length => !_store.IsSpooled
            ? new byte[length]
            : (shared = shared.Length >= length ? shared : new byte[length + (length / 8)]).AsMemory(0, length);
    }
}
