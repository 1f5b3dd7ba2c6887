using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>What is known of a frame before any job has run, so that a wrong column is found in time.</summary>
internal sealed class FrameSchema
{
    private readonly IReadOnlyList<FrameColumn>? _columns;

    private FrameSchema(Frame? frame, IReadOnlyList<FrameColumn>? columns) => (Frame, _columns) = (frame, columns);

    /// <summary>What SQL or a function makes of a frame that does not exist yet. It may have any column.</summary>
    public static FrameSchema Unknown { get; } = new(null, null);

    /// <summary>The frame itself, unless a model that is still to be fitted has a part in it.</summary>
    public Frame? Frame { get; }

    public bool IsKnown => _columns is not null;

    public IReadOnlyList<FrameColumn> Columns => _columns ?? [];

    public static FrameSchema Of(Frame frame, CancellationToken cancellationToken) =>
        new(frame, frame.Describe(cancellationToken));

    /// <summary>The column that a parameter names, which must be of one of the kinds.</summary>
    public FrameColumn Require(Param parameter, string name, params ColumnKind[] kinds)
    {
        if (name == "")
        {
            throw new ArgumentException($"The parameter {parameter.Name} must name a column.");
        }

        if (_columns is null)
        {
            return new FrameColumn(name, kinds[0], "");
        }

        return _columns.Where(column => column.Name == name).ToArray() switch
        {
            [] => throw new ArgumentException(
                $"The frame has no column '{name}', which {parameter.Name} names."
                + Spelling.Suggest(name, _columns.Select(column => column.Name))),
            [var column] when kinds.Contains(column.Kind) => column,
            [var column] => throw new ArgumentException(
                $"The column '{name}' is {column.TypeName}, but {parameter.Name} needs {Describe(kinds)}."),
            _ => throw new ArgumentException($"The frame has several columns '{name}', which {parameter.Name} names."),
        };
    }

    /// <summary>These columns and then a model's, whose names must be new in any case, as Spark ignores it.</summary>
    public FrameSchema Add(IEnumerable<ScoreColumn> outputs)
    {
        List<FrameColumn> columns = [.. Columns];
        foreach (ScoreColumn output in outputs)
        {
            if (columns.Any(column => column.Name.Equals(output.Name, StringComparison.OrdinalIgnoreCase)))
            {
                throw new ArgumentException(
                    $"The column '{output.Name}' cannot be added, as the frame has one. Give the output another name.");
            }

            columns.Add(new FrameColumn(output.Name, output.Kind, Describe([output.Kind])));
        }

        return _columns is null ? this : new FrameSchema(null, columns);
    }

    private static string Describe(ColumnKind[] kinds) => string.Join(" or ", kinds.Select(kind => kind switch
    {
        ColumnKind.Number => "a number",
        ColumnKind.Boolean => "a boolean",
        ColumnKind.Time => "a date or timestamp",
        ColumnKind.Text => "a string",
        ColumnKind.Array => "an array of numbers",
        _ => "a vector",
    }));
}
