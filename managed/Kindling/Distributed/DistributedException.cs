namespace Kindling.Distributed;

/// <summary>A job of several workers has failed, or could not be joined. The message gives the first cause.</summary>
public sealed class DistributedException : Exception
{
    internal DistributedException(string message, int? rank = null)
        : base(message) => Rank = rank;

    /// <summary>The worker at fault, if one is.</summary>
    public int? Rank { get; }
}
