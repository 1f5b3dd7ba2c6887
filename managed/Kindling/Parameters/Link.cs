namespace Kindling;

/// <summary>How an objective turns a row's margins into its values.</summary>
internal enum Link
{
    Identity,

    /// <summary>1 / (1 + exp(-margin)).</summary>
    Sigmoid,

    Exp,

    /// <summary>One if the margin is above zero, or else zero.</summary>
    Step,

    Softmax,

    /// <summary>The index of the greatest margin: one value, however many margins there are.</summary>
    ArgMax,

    /// <summary>The margins in ascending order, so that quantiles do not cross.</summary>
    Sorted,

    /// <summary>The first margin, and then each value is the one before it plus the softplus of its margin.</summary>
    SoftplusGaps,
}
