namespace Kindling.Data;

/// <summary>
/// A file that cannot be read as a table. The message is one line: the place, the cause and the fix of each problem.
/// </summary>
public sealed class DataFileException : IOException
{
    internal DataFileException(string place, long? line, string? column, string cause, Exception? inner = null)
        : base($"{Phrases.InColumn(place, column)}: {Phrases.Printable(cause)}", inner) =>
        (Line, Column) = (line, column);

    /// <summary>The first line at fault, or the row of a Parquet or Arrow file, counted from one.</summary>
    public long? Line { get; }

    /// <summary>The column at fault there, if there is one.</summary>
    public string? Column { get; }
}
