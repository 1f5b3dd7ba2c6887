namespace Kindling;

/// <summary>How a ranking objective chooses the pairs of rows that it compares.</summary>
public enum PairMethod
{
    /// <summary>Each of the highest ranked rows with every row below it (<c>topk</c>).</summary>
    TopK = 0,

    /// <summary>A random sample of partners for every row (<c>mean</c>).</summary>
    Mean = 1,
}
