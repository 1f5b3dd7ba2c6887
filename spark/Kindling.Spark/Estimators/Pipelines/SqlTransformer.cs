namespace Kindling.Spark;

/// <summary>A stage that is an SQL statement, in which <c>__THIS__</c> stands for the frame.</summary>
public sealed class SqlTransformer : Transformer<SqlTransformer>
{
    private static readonly Param<string> Statement = new("statement", ParamText.Name, "");

    private protected override IEnumerable<Param> Definitions => [Statement];

    /// <summary>Sets the statement, such as <c>SELECT *, rooms / households AS size FROM __THIS__</c>.</summary>
    public SqlTransformer SetStatement(string value) => this.Set(Statement.Name, value);

    internal override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken) =>
        Get(Statement) == "" ? throw Lacks(Statement.Name) : base.Check(input, cancellationToken);

    internal override Frame Apply(Frame frame, CancellationToken cancellationToken) =>
        Get(Statement) == "" ? throw Lacks(Statement.Name) : frame.Query(Get(Statement), cancellationToken);
}
