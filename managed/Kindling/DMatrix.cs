using System.Data;
using System.Data.Common;
using Apache.Arrow;
using Kindling.Interop;
using Kindling.Models;
using Array = System.Array;

namespace Kindling;

/// <summary>Rows to train on or to predict, with their labels, weights and query groups.</summary>
/// <remarks>
/// It copies the labels and borrows the features, which must stay alive and unchanged until it is disposed. Training
/// bins the features, and the binned form is kept for the next training. Several threads may use one at once.
/// </remarks>
public sealed class DMatrix : IDisposable
{
    private volatile bool _disposed;

    // Threads that race for it make equal ones.
    private ColumnSurvey? _survey;

    internal DMatrix(FeatureSource features, Targets targets, FeatureSchema? schema = null)
    {
        (Features, Targets) = (features, targets);
        Dataset = targets.CreateDataset(schema ?? features.Declared, features.IsStreamed);
    }

    /// <summary>The number of rows.</summary>
    public long RowCount => Targets.RowCount;

    /// <summary>The number of features.</summary>
    public int ColumnCount => Features.Declared.Count;

    /// <summary>The names of the features, if they have any.</summary>
    public IReadOnlyList<string>? FeatureNames => Features.Declared.Names?.AsReadOnly();

    /// <summary>The class that each label stands for, if the labels are text or the options name them.</summary>
    public IReadOnlyList<string>? ClassNames => Targets.ClassNames?.AsReadOnly();

    /// <summary>The number of labels that each row has.</summary>
    public int LabelWidth => Targets.LabelWidth;

    /// <summary>The labels, row-major.</summary>
    public ReadOnlyMemory<float> Labels => Targets.Labels;

    /// <summary>The weight of each row; empty if all weigh one.</summary>
    public ReadOnlyMemory<float> Weights => Targets.Weights;

    /// <summary>The rows of each query group; empty if there are no groups.</summary>
    public ReadOnlyMemory<long> GroupSizes => Targets.GroupSizes;

    internal FeatureSource Features { get; }

    internal Targets Targets { get; }

    /// <summary>The native data set, which keeps the binned form of the features.</summary>
    internal DatasetHandle Dataset { get; }

    /// <summary>The number of bins for which <see cref="BinLoss"/> has last passed these rows alone.</summary>
    internal int? CheckedBins { get; set; }

    /// <summary>Borrows a row-major table, in which NaN is a missing value.</summary>
    /// <param name="values">The features: <paramref name="rows"/> times <paramref name="columns"/> of them.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of features.</param>
    /// <param name="labels">
    /// For each row, a label, several targets, or a survival time's lower and upper bounds.
    /// </param>
    /// <param name="options">Names, categories, weights, base margins and query groups.</param>
    /// <exception cref="DataValidationException">A shape, label or weight is wrong.</exception>
    public static DMatrix FromDense(
        ReadOnlyMemory<float> values,
        int rows,
        int columns,
        ReadOnlyMemory<float> labels = default,
        DMatrixOptions? options = null) =>
        DataLoader.Load([DataBatch.FromDense(values, rows, columns, labels)], options, streamed: false);

    /// <summary>Borrows compressed sparse rows. An absent entry is a missing value, not zero.</summary>
    /// <param name="rowOffsets">Row r has the entries from element r up to element r + 1.</param>
    /// <param name="columnIndices">The column of each entry, in any order within a row.</param>
    /// <param name="values">The value of each entry.</param>
    /// <param name="columns">The number of features.</param>
    /// <param name="labels">
    /// For each row, a label, several targets, or a survival time's lower and upper bounds.
    /// </param>
    /// <param name="options">Names, categories, weights, base margins and query groups.</param>
    /// <exception cref="DataValidationException">A shape, offset, index, label or weight is wrong.</exception>
    public static DMatrix FromCsr(
        ReadOnlyMemory<long> rowOffsets,
        ReadOnlyMemory<int> columnIndices,
        ReadOnlyMemory<float> values,
        int columns,
        ReadOnlyMemory<float> labels = default,
        DMatrixOptions? options = null) =>
        DataLoader.Load(
            [DataBatch.FromCsr(rowOffsets, columnIndices, values, columns, labels)], options, streamed: false);

    /// <summary>
    /// Borrows an Arrow record batch. Text and dictionary columns are categorical, and a null is missing.
    /// </summary>
    /// <exception cref="DataValidationException">A column is absent, or a label or weight is wrong.</exception>
    public static DMatrix FromArrow(RecordBatch batch, ArrowColumns? columns = null, DMatrixOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return FromArrow([batch], columns, options);
    }

    /// <summary>Borrows Arrow record batches, which it enumerates once and holds.</summary>
    /// <exception cref="DataValidationException">A column is absent, or a label or weight is wrong.</exception>
    public static DMatrix FromArrow(
        IEnumerable<RecordBatch> batches, ArrowColumns? columns = null, DMatrixOptions? options = null) =>
        DataLoader.Load(batches, columns, options, streamed: false);

    /// <summary>
    /// Copies the remaining rows of a reader, which stays open. Text columns are categorical, and a null is missing.
    /// </summary>
    /// <exception cref="DataValidationException">
    /// A column is absent or of an unusable type, or a label or weight is wrong.
    /// </exception>
    public static DMatrix FromDataReader(
        IDataReader reader, ArrowColumns? columns = null, DMatrixOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var table = new RowTable();
        List<string> unread = [];
        foreach (int index in Enumerable.Range(0, reader.FieldCount))
        {
            // SQL Server gives a computed column no name.
            string name = reader.GetName(index) is { Length: > 0 } given ? given : $"f{index}";
            if (columns?.Uses(name) ?? true)
            {
                table.Add(name, reader.GetFieldType(index), () => reader.GetValue(index));
            }
            else
            {
                unread.Add(name);
            }
        }

        columns = (columns ?? new()) with { Indexes = KeysOf(reader), Unread = unread };
        return FromArrow(table.Read(reader.Read), columns, options);
    }

    /// <summary>Reads a stream of batches whenever it needs the features, and keeps only their binned form.</summary>
    /// <param name="batches">
    /// Enumerated several times, and must give the same rows. A batch is not used after the next is asked for.
    /// </param>
    /// <param name="options">Names and categories, and whatever the batches do not carry.</param>
    /// <exception cref="DataValidationException">A shape, label or weight is wrong.</exception>
    public static DMatrix FromBatches(IEnumerable<DataBatch> batches, DMatrixOptions? options = null) =>
        DataLoader.Load(batches, options, streamed: true);

    /// <summary>
    /// Reads a stream of Arrow batches whenever it needs the features, and keeps only their binned form.
    /// </summary>
    /// <param name="batches">
    /// Enumerated several times, and must give the same rows. A batch is not used after the next is asked for.
    /// </param>
    /// <param name="columns">The part that each column plays.</param>
    /// <param name="options">Whatever the columns do not carry.</param>
    /// <exception cref="DataValidationException">A column is absent, or a label or weight is wrong.</exception>
    public static DMatrix FromBatches(
        IEnumerable<RecordBatch> batches, ArrowColumns? columns = null, DMatrixOptions? options = null) =>
        DataLoader.Load(batches, columns, options, streamed: true);

    /// <summary>Frees the native copy of the labels and the binned features.</summary>
    public void Dispose()
    {
        _disposed = true;
        Dataset.Dispose();
    }

    internal void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(_disposed, this);

    /// <summary>The same rows, in a native data set that has a model's features, classes and targets.</summary>
    internal DMatrix As(Model model)
    {
        ThrowIfDisposed();
        return new DMatrix(Features, TargetMatcher.Match(this, model), model.Features);
    }

    /// <summary>Each block, with the place of its first row.</summary>
    internal IEnumerable<(Block Block, long FirstRow)> Read()
    {
        ThrowIfDisposed();
        return Features.Read(RowCount);
    }

    /// <summary>Reads the rows for their categories and the like, unless an earlier call has.</summary>
    internal ColumnSurvey Survey(CancellationToken cancellation) =>
        _survey ??= ColumnSurvey.Of(Features, Targets, cancellation);

    /// <summary>Some of the rows, which ascend. They are copied at each reading, unless they are to be held.</summary>
    internal DMatrix Take(int[] rows, bool hold)
    {
        int Place(long row) => Array.BinarySearch(rows, (int)row) is var place && place < 0 ? ~place : place;

        IEnumerable<Block> blocks = Read().Select(part => part.Block.Take(Array.ConvertAll(
            rows[Place(part.FirstRow)..Place(part.FirstRow + part.Block.RowCount)],
            row => (int)(row - part.FirstRow))));
        return new DMatrix(Features.Subset(hold && !Features.IsStreamed ? [.. blocks] : blocks), Targets.Take(rows));
    }

    private static string[] KeysOf(IDataReader reader)
    {
        try
        {
            return [.. (reader as DbDataReader)?.GetColumnSchema()
                .Where(column => column.IsKey == true || column.IsAutoIncrement == true || column.IsIdentity == true)
                .Select(column => column.ColumnName) ?? []];
        }
        catch (Exception error) when (error is NotSupportedException or NotImplementedException)
        {
            return []; // A reader need not describe its columns.
        }
    }
}
