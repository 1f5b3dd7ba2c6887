namespace Kindling.Models;

/// <summary>What the codes of one categorical feature stand for: code i is element i.</summary>
internal abstract record CategoryNames
{
    private CategoryNames()
    {
    }

    public sealed record Text(string[] Values) : CategoryNames;

    public sealed record Integers(long[] Values) : CategoryNames
    {
        /// <summary>XGBoost's number for the type, which its input must match. The default is int64.</summary>
        public int StoredType { get; init; } = 15;
    }

    /// <summary>Names that a file holds in a form that cannot be trusted. The feature still takes codes.</summary>
    /// <param name="Reason">A clause without a full stop, to follow a colon in an error.</param>
    public sealed record Unusable(string Reason) : CategoryNames
    {
        /// <summary>The bytes of each name, which a save puts back as they were.</summary>
        public byte[][] Stored { get; init; } = [];
    }
}
