using Apache.Arrow;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect;

/// <summary>
/// A table in Spark, as a plan that never changes. A method that gives another frame sends nothing, so a mistake in it
/// is reported, as a <see cref="SparkException"/>, by the first method that takes a cancellation token.
/// </summary>
public sealed partial class DataFrame : Frame
{
    private readonly Relation _relation;
    private FrameColumn[]? _columns;

    internal DataFrame(SparkSession session, Relation relation) => (SparkSession, _relation) = (session, relation);

    /// <summary>The session that the frame belongs to.</summary>
    public SparkSession SparkSession { get; }

    private Connection Connection => SparkSession.Connection;

    /// <summary>The columns' names.</summary>
    public IReadOnlyList<string> Columns(CancellationToken cancellationToken = default) =>
        [.. Describe(cancellationToken).Select(column => column.Name)];

    /// <summary>The columns of these names, which are taken as they are, with any dots and spaces.</summary>
    public DataFrame Select(params string[] columns) =>
        SelectExpr([.. Arguments.Some(columns).Select(SqlText.Quote)]);

    /// <summary>A column for each SQL expression, such as <c>total_rooms / households AS rooms</c>.</summary>
    public DataFrame SelectExpr(params string[] expressions) =>
        Derive(_relation.Select(Arguments.Some(expressions)));

    /// <summary>Adds a column, or replaces the one of that name, with the value of an SQL expression.</summary>
    public DataFrame WithColumn(string name, string expression)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentException.ThrowIfNullOrWhiteSpace(expression);
        return Derive(_relation.With(name, Expression.FromSql(expression)));
    }

    /// <summary>All columns but these.</summary>
    public DataFrame Drop(params string[] columns) => Derive(_relation.Without(Arguments.Some(columns)));

    /// <summary>The rows for which an SQL condition holds.</summary>
    public DataFrame Filter(string condition)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(condition);
        return Derive(_relation.Where(condition));
    }

    /// <summary>At most this many rows.</summary>
    public DataFrame Limit(int rows)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        return Derive(new() { Limit = new() { Input = _relation, Count = rows } });
    }

    /// <summary>The same rows, shuffled evenly into this many partitions.</summary>
    public DataFrame Repartition(int partitions)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitions);
        return Derive(_relation.Repartitioned(partitions, shuffle: true));
    }

    /// <summary>Deals each row at random to one of several frames.</summary>
    /// <param name="weights">Each frame's share. They need not sum to 1.</param>
    /// <param name="seed">The same seed gives the same frames, as long as the partitions are the same.</param>
    public DataFrame[] RandomSplit(double[] weights, long seed = 0)
    {
        ArgumentNullException.ThrowIfNull(weights);
        double total = weights.Sum();
        if (weights.Any(weight => weight < 0) || !double.IsFinite(total) || total == 0)
        {
            throw new ArgumentException("The weights must be finite, none negative and not all 0.", nameof(weights));
        }

        double Bound(int index) => weights.Take(index).Sum() / total;
        return [.. weights.Select((_, index) => Derive(new()
        {
            Sample = new()
            {
                Input = _relation,
                LowerBound = Bound(index),
                UpperBound = Bound(index + 1),
                WithReplacement = false,
                Seed = seed,
                DeterministicOrder = true,
            },
        }))];
    }

    /// <summary>Names the frame for the session's SQL.</summary>
    public void CreateOrReplaceTempView(string name, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        CreateView(name, replace: true, cancellationToken);
    }

    /// <summary>Counts the rows.</summary>
    public long Count(CancellationToken cancellationToken = default) =>
        SelectExpr("count(*)").Collect(cancellationToken).Values<long?>().Single() ?? 0;

    /// <summary>Brings every row here. A vector is a struct of type, size, indices and values.</summary>
    public IReadOnlyList<RecordBatch> Collect(CancellationToken cancellationToken = default) =>
        Connection.Collect(_relation, cancellationToken);

    /// <summary>Prints the first rows as Spark's text table.</summary>
    /// <param name="rows">How many rows.</param>
    /// <param name="truncate">The most characters of a value, or 0 for all.</param>
    /// <param name="output">Where to print. The default is the console.</param>
    /// <param name="cancellationToken">Stops the job.</param>
    public void Show(
        int rows = 20, int truncate = 20, TextWriter? output = null, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(truncate);
        DataFrame table =
            Derive(new() { ShowString = new() { Input = _relation, NumRows = rows, Truncate = truncate } });

        // Spark ends a whole table with a line break, but not its note that rows are left out.
        (output ?? Console.Out).WriteLine(table.Collect(cancellationToken).Values<string>().Single().TrimEnd('\n'));
    }

    /// <summary>Starts to write the rows, at a path that the cluster can see.</summary>
    public DataFrameWriter Write() => new(Connection, _relation);

    private DataFrame Derive(Relation relation) => new(SparkSession, relation);

    private void CreateView(string name, bool replace, CancellationToken cancellationToken) => Connection.Run(
        new Command { CreateView = new() { Input = _relation, Name = name, Replace = replace } }, cancellationToken);
}
