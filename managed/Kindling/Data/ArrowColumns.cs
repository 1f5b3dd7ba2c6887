namespace Kindling;

/// <summary>The part that each column of a table plays, by name.</summary>
public sealed record ArrowColumns
{
    /// <summary>The targets, or a survival time's lower and upper bounds. One column of text gives classes.</summary>
    public IReadOnlyList<string> Labels { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>
    /// The features, in order. By default they are all the columns that play no other part, and training leaves out
    /// those that only identify a row.
    /// </summary>
    public IReadOnlyList<string>? Features { get; init => field = ByValue.Copy(value); }

    /// <summary>
    /// Features whose numbers are categories. Text and dictionary columns are always categorical.
    /// </summary>
    public IReadOnlyList<string> Categorical { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>The weight of each row.</summary>
    public string? Weight { get; init; }

    /// <summary>The query of each row, as a number or text. A query's rows must be adjacent.</summary>
    public string? Group { get; init; }

    /// <summary>The starting margin of each output.</summary>
    public IReadOnlyList<string> BaseMargins { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>The columns that the source declares to be its key or index.</summary>
    internal IReadOnlyList<string> Indexes { get; init; } = [];

    /// <summary>The columns that the source has, and that were not copied from it.</summary>
    internal IReadOnlyList<string> Unread { get; init; } = [];

    internal bool Uses(string name) => Features is null || Features.Contains(name) || PlaysOtherPart(name);

    internal bool PlaysOtherPart(string name) =>
        Labels.Contains(name) || BaseMargins.Contains(name) || name == Weight || name == Group;
}
