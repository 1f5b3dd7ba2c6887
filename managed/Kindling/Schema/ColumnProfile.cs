namespace Kindling;

/// <summary>A column's values in training, in its unit. Each row counts once, unless its weight is zero.</summary>
public sealed class ColumnProfile
{
    internal ColumnProfile()
    {
    }

    /// <summary>The rows that had a value.</summary>
    public long Count { get; internal init; }

    /// <summary>The share of rows that had none, from zero to one.</summary>
    public double MissingShare => Count == 0 ? 1 : (double)MissingCount / (Count + MissingCount);

    /// <summary>The least value; null for categories, or if it is not finite.</summary>
    public float? Minimum { get; internal init; }

    /// <summary>The greatest value; null for categories, or if it is not finite.</summary>
    public float? Maximum { get; internal init; }

    /// <summary>The lower quartile, the median and the upper quartile; empty for categories.</summary>
    public IReadOnlyList<float> Quartiles { get; internal init; } = [];

    /// <summary>Up to eight of the commonest categories or classes, the commonest first.</summary>
    public IReadOnlyList<CategoryShare> Commonest { get; internal init; } = [];

    /// <summary>That of a column with no values.</summary>
    internal static ColumnProfile Empty { get; } = new();

    internal long MissingCount { get; init; }
}

/// <summary>How common a category was in training.</summary>
/// <param name="Name">The category, or its code if it has no name.</param>
/// <param name="Share">Its share of the rows that had a value.</param>
public readonly record struct CategoryShare(string Name, float Share);
