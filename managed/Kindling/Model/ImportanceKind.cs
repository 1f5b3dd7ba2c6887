namespace Kindling;

/// <summary>How the importance of a feature is measured.</summary>
public enum ImportanceKind
{
    /// <summary>The number of splits on it, or its coefficient in a linear model (<c>weight</c>).</summary>
    Weight = 0,

    /// <summary>The mean gain of its splits (<c>gain</c>).</summary>
    Gain = 1,

    /// <summary>The mean sum of hessians at its splits (<c>cover</c>).</summary>
    Cover = 2,

    /// <summary>The total gain of its splits (<c>total_gain</c>).</summary>
    TotalGain = 3,

    /// <summary>The total sum of hessians at its splits (<c>total_cover</c>).</summary>
    TotalCover = 4,
}
