namespace Kindling;

/// <summary>How the training file wrote a column. It decides what a later file leaves ambiguous.</summary>
public sealed record ColumnNotation
{
    internal ColumnNotation()
    {
    }

    /// <summary>Whether 1,234 is a little over one; null if the file never raised the question.</summary>
    public bool? DecimalComma { get; internal init; }

    /// <summary>Whether 01/02/2024 is in February; null if the file never raised the question.</summary>
    public bool? DayFirst { get; internal init; }

    /// <summary>The spellings of a missing value that the user gave, beyond the usual ones.</summary>
    public IReadOnlyList<string> MissingWords { get; internal init; } = [];

    /// <summary>That of typed data, and of a file that can be read in only one way.</summary>
    internal static ColumnNotation None { get; } = new();

    /// <inheritdoc/>
    public bool Equals(ColumnNotation? other) =>
        other is not null && (DecimalComma, DayFirst) == (other.DecimalComma, other.DayFirst)
        && MissingWords.SequenceEqual(other.MissingWords);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(DecimalComma, DayFirst, MissingWords.Count);
}
