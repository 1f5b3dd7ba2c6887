using Apache.Arrow;
using Kindling.Data.Cells;
using Kindling.Data.Reading;
using Kindling.Data.Text;

namespace Kindling.Data;

/// <summary>
/// The parsed rows of a <see cref="DataFile"/>. Beyond <see cref="ReadOptions.MemoryLimit"/> they are in a temporary
/// file, which goes when the table is collected.
/// </summary>
public sealed class FileTable
{
    private readonly DataFile _file;
    private readonly PieceStore _store;
    private readonly Findings _findings;
    private readonly TableColumn[] _columns;
    private readonly ILookup<string, TableColumn> _byName;
    private readonly Schema _schema;

    internal FileTable(DataFile file, PieceStore store, Findings findings, TableColumn[] columns)
    {
        (_file, _store, _findings) = (file, store, findings);
        _columns = System.Array.FindAll(columns, column => !file.IsSparse || column.Name != LibSvmFile.Features);
        _byName = columns.ToLookup(column => column.Name);
        _schema = new Schema(_columns.Select(column => new Field(column.Name, column.ArrowType, true)), null);
    }

    /// <summary>
    /// The rows in order: at least one batch, each valid until the next is asked for. Numbers are doubles, with NaN
    /// where missing, and a text column has one sorted dictionary. The features of a LIBSVM file are left out.
    /// </summary>
    public IEnumerable<RecordBatch> Batches
    {
        get
        {
            byte[] buffer = [];
            Func<int, Memory<byte>>[] allocators = [.. _columns.Select(_ => Allocator())];
            foreach (PieceStore.Entry entry in _store.Entries)
            {
                ReadOnlyMemory<byte> values = _store.Read(entry.Values, .., ref buffer);
                yield return new RecordBatch(
                    _schema,
                    _columns.Zip(allocators, (column, allocate) =>
                        column.ToArrow(values[entry.RangeOf(column.Index)], allocate)),
                    entry.RowCount);
            }

            if (RowCount == 0)
            {
                yield return new RecordBatch(
                    _schema, _columns.Select(column => column.ToArrow(default, Allocator())), 0);
            }
        }
    }

    /// <summary>The number of rows in all batches.</summary>
    public long RowCount => _store.RowCount;

    /// <summary>The rows of all workers.</summary>
    internal long WholeRowCount => _findings.RowCount;

    /// <summary>The number of features in a LIBSVM file.</summary>
    internal int SparseWidth => _findings.SparseWidth;

    internal TableColumn this[string name] => _byName[name].First();

    /// <summary>Where a row, counted from zero, starts: such as <c>train.csv, line 12</c>.</summary>
    public string PlaceOf(long row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, RowCount);
        return _file.Describe(_store.PlaceOf(row));
    }

    /// <summary>For each row its number, or its place in the column's categories, or NaN if it is missing.</summary>
    internal IEnumerable<double> Numbers(string name) => _store.ReadColumn(this[name].Index).Select(this[name].ValueOf);

    /// <summary>The same rows, in which some columns are other numbers.</summary>
    internal FileTable Recode(IReadOnlyDictionary<string, Func<double, double>> conversions) => new(
        _file,
        _store,
        _findings,
        [.. _columns.Select(
            column => conversions.GetValueOrDefault(column.Name) is { } convert ? column.Recode(convert) : column)]);

    /// <param name="columns">The part that each column plays, with the features listed.</param>
    /// <param name="classes">What the labels stand for, if they are numbers that do.</param>
    /// <param name="sparseWidth">The features that a model has, if there is one and the file is LIBSVM.</param>
    internal DMatrix ToMatrix(ArrowColumns columns, IReadOnlyList<string>? classes = null, int? sparseWidth = null)
    {
        // Any other word that a later file forgets to declare gets an error or a warning of its own.
        string[] sentinels = [.. _file.Options.Missing.Where(Cell.IsValue).Distinct().Order(StringComparer.Ordinal)];
        var options = new DMatrixOptions { ClassNames = classes, Sentinels = sentinels };
        if (_file.IsSparse)
        {
            return ToSparseMatrix(columns, options, sparseWidth ?? SparseWidth);
        }

        options = options with
        {
            ColumnTypes = columns.Features!.Select(name => this[name])
                .Where(column => column.Type is not (ColumnType.Number or ColumnType.Text))
                .ToDictionary(column => column.Name, column => column.Type.ToString().ToLowerInvariant()),
        };

        // A model sees booleans and times as the numbers that are stored, so those need no copy.
        var numbers = new FileTable(_file, _store, _findings, [.. _columns.Select(column => column.AsModelSees())]);
        return DataLoader.Load(numbers.Batches, columns, options, _store.IsSpooled);
    }

    /// <summary>A spooled table is read many times and never kept, so its batches share their memory.</summary>
    private Func<int, Memory<byte>> Allocator()
    {
        byte[] shared = [];
        return length => !_store.IsSpooled
            ? new byte[length]
            : (shared = shared.Length >= length ? shared : new byte[length + (length / 8)]).AsMemory(0, length);
    }

    private DMatrix ToSparseMatrix(ArrowColumns columns, DMatrixOptions options, int width)
    {
        if (columns.Features is not [LibSvmFile.Features] || columns.Categorical.Count > 0)
        {
            throw new DataFileException(
                _file.Path,
                null,
                null,
                $"the only features of a LIBSVM file are the numbers in '{LibSvmFile.Features}'.");
        }

        if (SparseWidth > width)
        {
            _file.Options.Warn(
                _file.Path,
                null,
                $"the model has no features from index {Phrases.Number(width)} up, so they are left out.");
        }

        IEnumerable<Block> blocks = SparseBlocks(width);
        var features = new FeatureSource(_store.IsSpooled ? blocks : [.. blocks], FeatureSource.Declare(width, options))
        {
            Missing = float.NaN,
            IsStreamed = _store.IsSpooled,
            IsSparse = true,
        };
        return new DMatrix(features, DataLoader.LoadTargets(Batches, columns, options));
    }

    private IEnumerable<Block> SparseBlocks(int width)
    {
        (long[] offsets, int[] indices, float[] values) = ([], [], []);
        foreach (var kept in _store.Entries.Select(entry => entry.Sparse!.Value))
        {
            var block = new SparseBlock(
                _store.Read(kept.Offsets, .., ref offsets),
                _store.Read(kept.Indices, .., ref indices),
                _store.Read(kept.Values, .., ref values),
                width);
            yield return SparseWidth > width ? block.WithoutExtraColumns() : block;
        }
    }
}
