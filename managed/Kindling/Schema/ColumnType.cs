namespace Kindling.Data;

/// <summary>What the values of a column are.</summary>
public enum ColumnType
{
    /// <summary>
    /// Not stated. A reader goes by the values of the whole column, and one that is only mostly numbers is an error.
    /// A model takes numbers, dates or times as they come.
    /// </summary>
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
