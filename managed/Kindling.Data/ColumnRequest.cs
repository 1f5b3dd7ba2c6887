namespace Kindling.Data;

/// <summary>How the values of a column are read.</summary>
public enum ColumnType
{
    /// <summary>As the values of the whole column suggest. A column that is only mostly numbers is an error.</summary>
    Inferred,

    /// <summary>Numbers.</summary>
    Number,

    /// <summary>Categories.</summary>
    Text,

    /// <summary>True and false, yes and no, or their initials, which a model takes as 1 and 0.</summary>
    Boolean,

    /// <summary>Dates, which a model takes as days since 1970.</summary>
    Date,

    /// <summary>Dates with times, which a model takes as seconds since 1970 in UTC.</summary>
    Timestamp,

    /// <summary>Times of day, which a model takes as seconds since midnight.</summary>
    Time,
}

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

    /// <summary>The categories that training saw. They decide whether a word such as NA is one.</summary>
    internal IReadOnlyList<string>? Known { get; init; }

    /// <summary>The numbers and dates that meant a missing value in training, and so still do.</summary>
    internal IReadOnlyList<string>? Sentinels { get; init; }

    /// <summary>The code of each known category, looked up as a model does.</summary>
    internal Dictionary<string, int> KnownCodes() => Vocabulary.Codes(Known!);
}
