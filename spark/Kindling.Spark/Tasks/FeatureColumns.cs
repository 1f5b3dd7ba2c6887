namespace Kindling.Spark.Tasks;

/// <summary>Where a task's features are.</summary>
/// <param name="Names">A column for each feature, or one column of arrays or vectors that holds them all.</param>
internal sealed record FeatureColumns(IReadOnlyList<string> Names)
{
    /// <summary>A value that stands for a missing one, as null and NaN always do.</summary>
    public float Missing { get; init; } = float.NaN;

    /// <summary>Names for the elements of an array or a vector, which the model keeps.</summary>
    public IReadOnlyList<string>? ElementNames { get; init; }

    /// <summary>The positions of numeric features that hold category codes. Text is always categorical.</summary>
    public IReadOnlyList<int> Categorical { get; init; } = [];
}
