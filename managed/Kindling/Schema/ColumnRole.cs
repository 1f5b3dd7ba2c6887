namespace Kindling;

/// <summary>The part that a column plays.</summary>
public enum ColumnRole
{
    /// <summary>The model predicts from it.</summary>
    Feature,

    /// <summary>The model predicts it.</summary>
    Label,

    /// <summary>It weighs each row, in training and in scores.</summary>
    Weight,

    /// <summary>It names each row's query.</summary>
    Group,

    /// <summary>Each prediction starts from it, as from the logarithm of an exposure.</summary>
    BaseMargin,
}
