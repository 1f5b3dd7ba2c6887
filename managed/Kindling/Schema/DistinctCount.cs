using Kindling.Data;

namespace Kindling;

/// <summary>
/// Counts a column's distinct values by its k least hashes (Bar-Yossef and others, 2002). It is exact below k, within
/// about 2% above, and the same for any order or division of the rows.
/// </summary>
/// <param name="Present">The rows that have a value.</param>
/// <param name="LeastHashes">Ascending.</param>
/// <param name="HasFractions">Whether it holds a plain number that is not whole.</param>
internal sealed record DistinctCount(long Present, ulong[] LeastHashes, bool HasFractions)
{
    private const int Kept = 4096;

    // The kth least of n uniform values is about k / (n + 1) of their range.
    public double Estimate() =>
        LeastHashes.Length < Kept ? LeastHashes.Length : (Kept - 1) * ((double)ulong.MaxValue / LeastHashes[^1]);

    public static DistinctCount Merge(IEnumerable<DistinctCount> parts) => new(
        parts.Sum(part => part.Present),
        [.. parts.SelectMany(part => part.LeastHashes).Distinct().Order().Take(Kept)],
        parts.Any(part => part.HasFractions));

    public sealed class Builder
    {
        private readonly SortedSet<ulong> _least = [];
        private ulong _limit = ulong.MaxValue;
        private bool _hasFractions;

        public void Add(double value, ColumnType type)
        {
            _hasFractions |= type == ColumnType.Number && !double.IsInteger(value);
            Add(Mixing.Mix((ulong)BitConverter.DoubleToInt64Bits(value + 0.0)));
        }

        /// <param name="present">The rows that have a value.</param>
        /// <param name="names">The values, if they are names and so were not added.</param>
        public DistinctCount Finish(long present, IEnumerable<string> names)
        {
            foreach (string name in names)
            {
                Add(name.Aggregate(0UL, (hash, letter) => Mixing.Mix(hash + letter)));
            }

            return new DistinctCount(present, [.. _least], _hasFractions);
        }

        private void Add(ulong hash)
        {
            if (hash < _limit && _least.Add(hash) && _least.Count > Kept)
            {
                _least.Remove(_least.Max);
                _limit = _least.Max;
            }
        }
    }
}
