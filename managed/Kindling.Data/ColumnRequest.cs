namespace Kindling.Data;

/// <summary>A column to read from a <see cref="DataFile"/>.</summary>
/// <param name="Name">Its name in the file, in any letter case.</param>
/// <param name="Type">How to read it.</param>
public sealed record ColumnRequest(string Name, ColumnType Type = ColumnType.Inferred)
{
    /// <summary>
    /// Whether a missing value is an error. If so for any column, rows of bare separators are skipped.
    /// </summary>
    internal bool IsRequired { get; init; }

    /// <summary>
    /// Whether rows that lack it may be skipped, and words such as yes and no stay the names of classes.
    /// </summary>
    internal bool IsLabel { get; init; }

    /// <summary>Whether it only orders the rows, so that dates and times do as well as numbers.</summary>
    internal bool IsTime { get; init; }

    /// <summary>What a model knows of the column, which decides whatever the file leaves ambiguous.</summary>
    internal ColumnSchema? Trained { get; init; }
}
