namespace Kindling.Spark;

/// <summary>
/// The rows whose share, <c>pmod(H(seed, columns), shares)</c>, is from <paramref name="First"/> up to but not
/// including <paramref name="End"/>; or, with <paramref name="IsComplement"/>, all the other rows.
/// </summary>
internal sealed record Fold(
    IReadOnlyList<string> Columns, long Seed, int Shares, int First, int End, bool IsComplement = false);
