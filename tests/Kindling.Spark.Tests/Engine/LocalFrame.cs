using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

/// <summary>A table in memory. As in Spark, its rows are computed only when they are needed.</summary>
internal sealed class LocalFrame : Frame
{
    private readonly LocalSession _session;
    private readonly IReadOnlyList<FrameColumn> _columns;
    private readonly Lazy<RecordBatch[]> _partitions;

    public LocalFrame(LocalSession session, RecordBatch[] partitions)
        : this(session, Describe(partitions[0].Schema.FieldsList), () => partitions)
    {
    }

    private LocalFrame(LocalSession session, IReadOnlyList<FrameColumn> columns, Func<RecordBatch[]> partitions) =>
        (_session, _columns, _partitions) = (session, columns, new(partitions));

    public IReadOnlyList<string> Names => [.. _columns.Select(column => column.Name)];

    internal override Session Session => _session;

    /// <summary>All the rows, as one batch.</summary>
    public RecordBatch Collect() => Columns.Concatenate(_partitions.Value);

    public double[] Numbers(string name) => Collect().Numbers(name);

    public string[] Texts(string name)
    {
        Column column = ArrowColumn.View(Collect().Find(name), name);
        return [.. Enumerable.Range(0, column.Length).Select(column.Spell)];
    }

    /// <summary>The rows of a column of arrays or vectors.</summary>
    public double[][] Vectors(string name) => Collect() is var all && all.Vectors(name) is var vectors
        ? [.. Enumerable.Range(0, all.Length).Select(vectors.Row)]
        : [];

    /// <summary>Two frames that share out the rows at random, the first having about the share given.</summary>
    public (LocalFrame First, LocalFrame Second) RandomSplit(double share, long seed)
    {
        var fold = new Fold(Names, seed, 1000, 0, (int)(share * 1000));
        return (Take(fold), Take(fold with { IsComplement = true }));
    }

    /// <summary>Each worker's rows, in the order that it gets them, with columns c0, c1 and so on.</summary>
    public RecordBatch[] Place(JointJob job)
    {
        if (job.Workers is not { } workers)
        {
            return [.. _partitions.Value.Select(partition => Select(partition, job.Columns))];
        }

        RecordBatch rows = Select(Collect(), job.Columns);
        ulong[] whole = RowHash.Of(rows.Arrays, rows.Length);
        ulong[] order = job.Group is { } group ? RowHash.Of([rows.Column(group)], rows.Length) : whole;
        ILookup<int, int> ranks = Enumerable.Range(0, rows.Length).OrderBy(row => (order[row], whole[row]))
            .ToLookup(row => (int)(((order[row] >> 33) * (ulong)workers) >> 31));
        return [.. Enumerable.Range(0, workers).Select(rank => ArrowRows.Take(rows, [.. ranks[rank]]))];
    }

    internal override IReadOnlyList<FrameColumn> Describe(CancellationToken cancellationToken) => _columns;

    internal override byte[] RunTogether(JointJob job, CancellationToken cancellationToken) =>
        _session.RunTogether(job, Place(job), cancellationToken);

    internal override LocalFrame Score(ScoringJob job, CancellationToken cancellationToken)
    {
        FrameColumn[] columns = [.. _columns, .. job.Task.Outputs.Select(Describe)];
        RecordBatch Widen(RecordBatch rows, int rank) => ArrowRows.Batch(
            columns.Select(column => column.Name),
            [
                .. rows.Arrays,
                .. rows.Length == 0
                    ? job.Task.Outputs.Select(output => Columns.Empty(output.Kind))
                    : _session.Score(job, Select(rows, job.Columns), rank).Arrays,
            ],
            rows.Length);
        return new LocalFrame(_session, columns, () => [.. _partitions.Value.Select(Widen)]);
    }

    internal override LocalFrame Take(Fold fold) => new(_session, _columns, () =>
    [
        .. _partitions.Value.Select(rows =>
        {
            ulong[] hashes = RowHash.Of(fold.Columns.Select(rows.Find), rows.Length, fold.Seed);
            bool IsInside(int row) => (int)(hashes[row] % (ulong)fold.Shares) is var share
                && share >= fold.First && share < fold.End;
            return ArrowRows.Take(
                rows, [.. Enumerable.Range(0, rows.Length).Where(row => IsInside(row) != fold.IsComplement)]);
        }),
    ]);

    internal override Frame Query(string statement, CancellationToken cancellationToken) =>
        throw new NotSupportedException("The test engine runs no SQL.");

    private static RecordBatch Select(RecordBatch rows, IReadOnlyList<string> names) =>
        ArrowRows.Batch(SqlText.TaskColumns(names.Count), [.. names.Select(rows.Find)], rows.Length);

    private static FrameColumn Describe(ScoreColumn output) =>
        TypeOf(Columns.Empty(output.Kind).Data.DataType).Column(output.Name);

    private static FrameColumn[] Describe(IEnumerable<Field> fields) =>
        [.. fields.Select(field => TypeOf(field.DataType).Column(field.Name))];

    private static SparkType TypeOf(IArrowType type) => type switch
    {
        ListType list => SparkType.Array(TypeOf(list.ValueDataType)),
        StructType { Fields: [{ Name: "type" }, _, _, _] } => SparkType.UserDefined(SparkType.VectorClass),
        StructType parts => SparkType.Struct(Describe(parts.Fields)),
        _ => SparkType.Scalar(type switch
        {
            Int8Type => "byte",
            Int16Type => "short",
            Int32Type => "integer",
            Int64Type => "long",
            Decimal128Type => "decimal",
            BooleanType => "boolean",
            StringType => "string",
            Date32Type => "date",
            _ => type.Name,
        }),
    };
}
