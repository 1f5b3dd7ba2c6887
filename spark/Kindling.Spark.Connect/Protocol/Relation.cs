namespace Kindling.Spark.Connect.Protocol;

/// <summary>Builds plans. A relation is never changed once it is built, so plans share their inputs.</summary>
internal sealed partial class Relation
{
    public static Relation FromSql(string query) => new() { Sql = new() { Query = query } };

    public Relation Select(IEnumerable<string> expressions) =>
        new() { Project = new() { Input = this, Expressions = { expressions.Select(Expression.FromSql) } } };

    public Relation Where(string condition) =>
        new() { Filter = new() { Input = this, Condition = Expression.FromSql(condition) } };

    public Relation With(string name, Expression value) =>
        new() { WithColumns = new() { Input = this, Aliases = { new Alias { Expression = value, Name = { name } } } } };

    public Relation Without(IEnumerable<string> columns) =>
        new() { Drop = new() { Input = this, ColumnNames = { columns } } };

    public Relation Repartitioned(int partitions, bool shuffle) =>
        new() { Repartition = new() { Input = this, NumPartitions = partitions, Shuffle = shuffle } };

    public Relation RepartitionedBy(string key, int partitions) => new()
    {
        RepartitionByExpression = new()
        {
            Input = this,
            Expressions = { Expression.FromSql(key) },
            NumPartitions = partitions,
        },
    };

    public Relation SortedWithinPartitions(IEnumerable<string> keys) =>
        new() { Sort = new() { Input = this, Order = { keys.Select(Ascending) }, IsGlobal = false } };

    private static SortOrder Ascending(string key) => new()
    {
        Child = Expression.FromSql(key),
        Direction = SortOrder.Types.Direction.Ascending,
        NullOrdering = SortOrder.Types.Nulls.First,
    };
}

internal sealed partial class Expression
{
    public static Expression FromSql(string text) => new() { Text = new() { Expression = text } };
}
