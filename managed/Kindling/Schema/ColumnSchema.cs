using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>What a model knows of one column.</summary>
public sealed record ColumnSchema
{
    internal ColumnSchema()
    {
    }

    /// <summary>Its name, or null if training had it from an array.</summary>
    public string? Name { get; internal init; }

    /// <summary>The part that it plays.</summary>
    public ColumnRole Role { get; internal init; }

    /// <summary>What its values are. Categories are <c>Text</c>, or <c>Number</c> if all are whole numbers.</summary>
    public ColumnType Type { get; internal init; } = ColumnType.Number;

    /// <summary>What a date or a time counts, as the trees, spans and ONNX take it; otherwise null.</summary>
    public string? Unit => Type switch
    {
        ColumnType.Date => "days since 1970",
        ColumnType.Timestamp => "seconds since 1970",
        ColumnType.Time => "seconds since midnight",
        _ => null,
    };

    /// <summary>Whether it is a feature of categories, or a label of named classes.</summary>
    public bool IsCategorical { get; internal init; }

    /// <summary>The categories or classes that training saw, or null if they have no names.</summary>
    /// <remarks><see cref="Booster.GetCategories"/> gives the code that a span takes for each.</remarks>
    public IReadOnlyList<string>? Categories => Names?.Seen()?.AsReadOnly();

    /// <summary>The numbers that stand for a missing value, as NaN and null always do.</summary>
    public IReadOnlyList<float> MissingValues { get; internal init; } = [];

    /// <summary>How the training file wrote it.</summary>
    public ColumnNotation Notation { get; internal init; } = ColumnNotation.None;

    /// <summary>Its values in training, or null if the model does not record them.</summary>
    public ColumnProfile? Profile { get; internal init; }

    /// <summary>A plain column of numbers.</summary>
    internal static ColumnSchema Numbers { get; } = new();

    internal CategoryNames? Names { get; init; }

    internal bool HasUsableNames => Names is CategoryNames.Text or CategoryNames.Integers;

    /// <summary>
    /// Whether a LIBSVM row that omits it means zero: if the trees that split on it saw no gaps, or are LightGBM's.
    /// </summary>
    internal bool TakesAbsentAsZero { get; init; }

    /// <summary>Whether training had no value for it, so that no tree looks at it.</summary>
    internal bool WasEmpty => Profile is { Count: 0 };

    /// <summary>Whether its values are read as another column's are.</summary>
    internal bool IsReadAs(ColumnSchema other) =>
        Type == other.Type && Notation == other.Notation && MissingValues.SequenceEqual(other.MissingValues);
}
