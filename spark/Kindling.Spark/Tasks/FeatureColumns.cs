namespace Kindling.Spark.Tasks;

/// <summary>Where a task's features are.</summary>
/// <param name="Names">A column for each feature, or one column of arrays or vectors that holds them all.</param>
internal sealed record FeatureColumns(IReadOnlyList<string> Names)
{
    /// <summary>A value that stands for a missing one, as null, NaN and a model's own always do.</summary>
    public float Missing { get; init; } = float.NaN;

    /// <summary>Names for the elements of an array or a vector, which the model keeps.</summary>
    public IReadOnlyList<string>? ElementNames { get; init; }

    /// <summary>Whether elements with no names are named after their column, as the tool's are.</summary>
    public bool NamesElements { get; init; }

    /// <summary>
    /// The positions of numeric features that are categorical. A column holds the categories, and an element their
    /// codes. Text is always categorical.
    /// </summary>
    public IReadOnlyList<int> Categorical { get; init; } = [];

    /// <summary>Whether nobody chose them, so that training leaves out those that only identify a row.</summary>
    public bool AreDefault { get; init; }

    /// <summary>The columns that are text only because they come from CSV, and so may spell whole numbers.</summary>
    public IReadOnlyList<string> Untyped { get; init; } = [];
}
