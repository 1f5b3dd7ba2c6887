namespace Kindling.Spark;

/// <summary>A column of a frame.</summary>
/// <param name="Name">Its name, unquoted.</param>
/// <param name="Kind">What a task can make of it.</param>
/// <param name="TypeName">Spark's name for its type, such as <c>array&lt;string&gt;</c>, for errors.</param>
/// <param name="IsHashable">False if its type holds a map or a variant, which Spark does not hash.</param>
internal sealed record FrameColumn(string Name, ColumnKind Kind, string TypeName, bool IsHashable = true);

internal enum ColumnKind
{
    Number,
    Boolean,

    /// <summary>A date or a timestamp.</summary>
    Time,
    Text,

    /// <summary>An array of numbers.</summary>
    Array,

    /// <summary>A Spark ML vector.</summary>
    Vector,

    /// <summary>Anything that a task cannot read.</summary>
    Other,
}
