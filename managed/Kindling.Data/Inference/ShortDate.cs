using System.Numerics;

namespace Kindling.Data.Inference;

/// <summary>The two years that a date such as 24/01/31 may mean.</summary>
/// <param name="YearIfLast">As it is read.</param>
/// <param name="YearIfFirst">Null if that would be no date.</param>
internal readonly record struct ShortDate(int YearIfLast, int? YearIfFirst)
{
    public bool IsNearerWithYearFirst(YearRange years) =>
        YearIfFirst is int first && years.DistanceTo(first) < years.DistanceTo(YearIfLast);
}

/// <summary>What the short dates of a column say of where their year is.</summary>
/// <param name="Firsts">A bit for each number that one starts with.</param>
/// <param name="Lasts">A bit for each that one ends with.</param>
/// <param name="IsYearLast">Whether any of them would be no date with the year first.</param>
internal readonly record struct ShortDates(uint Firsts, uint Lasts, bool IsYearLast)
{
    private const int DaysInWeek = 7;
    private const int DaysInShortestMonth = 28;
    private const uint StartOrEndOfMonth = (1u << 1) | (1u << 31);

    public ShortDates With(ShortDate date) => date.YearIfFirst is int first
        ? With(new ShortDates(1u << (first % 100), 1u << (date.YearIfLast % 100), false))
        : this with { IsYearLast = true };

    public ShortDates With(ShortDates other) =>
        new(Firsts | other.Firsts, Lasts | other.Lasts, IsYearLast || other.IsYearLast);

    /// <summary>Whether the last numbers vary as days do, and the first as little as years.</summary>
    public bool SuggestYearFirst()
    {
        // Monthly figures keep to the first or the last day over many years.
        int fewest = (Firsts & StartOrEndOfMonth) == 0 ? DaysInWeek : DaysInShortestMonth;
        int span = BitOperations.Log2(Firsts) - BitOperations.TrailingZeroCount(Firsts) + 1;
        return !IsYearLast && BitOperations.PopCount(Lasts) >= Math.Max(fewest, span + 1);
    }
}
