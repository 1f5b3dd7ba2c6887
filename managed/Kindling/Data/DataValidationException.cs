using static System.FormattableString;

namespace Kindling;

/// <summary>A feature, label or weight cannot be used, or the data does not fit the model.</summary>
public sealed class DataValidationException : ArgumentException
{
    /// <summary>Creates the exception, with a message of one line that gives the place and the reason.</summary>
    public DataValidationException(string reason, long? row = null, string? column = null, string? set = null)
        : base(Place(row, column, set) + reason) => (Reason, Row, Column, Set) = (reason, row, column, set);

    /// <summary>What is wrong, without the place.</summary>
    public string Reason { get; }

    /// <summary>The row, counted from zero, if one is at fault.</summary>
    public long? Row { get; }

    /// <summary>The column's name, if one is at fault. Features without names are called f0, f1 and so on.</summary>
    public string? Column { get; }

    /// <summary>The name of the validation set, if the fault is in one.</summary>
    public string? Set { get; }

    /// <summary>Whether the column could be dropped or be categorical, which the tool has flags for.</summary>
    internal bool MayHoldCodes { get; init; }

    internal DataValidationException InSet(string set) => new(Reason, Row, Column, set);

    private static string Place(long? row, string? column, string? set)
    {
        string?[] parts =
        [
            set is null ? null : $"validation set '{set}'",
            row is null ? null : Invariant($"row {row}"),
            column is null ? null : $"column '{column}'",
        ];
        string place = string.Join(", ", parts.OfType<string>());
        return place == "" ? "" : $"{char.ToUpperInvariant(place[0])}{place[1..]}: ";
    }
}
